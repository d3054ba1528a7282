package kpipe.file;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import kpipe.message.Failures;

/** Contents that lie in a file among others. */
final class SliceContents extends Blob {
    private final String path;
    private final long offset;
    private final long size;

    SliceContents(String path, long offset, long size) {
        this.path = path;
        this.offset = offset;
        this.size = size;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public InputStream open() throws IOException {
        RandomAccessFile file = new RandomAccessFile(path, "r");
        return new InputStream() {
            private long left = size;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] bytes, int from, int byteCount) throws IOException {
                if (left == 0) return byteCount == 0 ? 0 : -1;
                if (left == size) file.seek(offset);
                int count = file.read(bytes, from, (int) Math.min(left, Math.min(byteCount, SMALL)));
                if (count < 0) throw new EOFException("it ends early");
                left -= count;
                return count;
            }

            @Override
            public int available() {
                return (int) Math.min(left, SMALL);
            }

            @Override
            public void close() throws IOException {
                file.close();
            }
        };
    }

    @Override
    public byte[] array() {
        Failures.checkFitsInMemory("a file", size);
        try (InputStream in = open()) {
            byte[] bytes = new byte[(int) size];
            in.readNBytes(bytes, 0, bytes.length);
            return bytes;
        } catch (IOException e) {
            throw Failures.cannot("read", path, e);
        }
    }

    @Override
    public long held() {
        return 0;
    }
}
