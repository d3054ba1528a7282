package kpipe.step;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import kpipe.file.Contents;
import org.jspecify.annotations.Nullable;

/** Holds the checksum and the original size of contents that went through raw deflate. */
record Deflated(long crc, long size) {
    /** Setting up zlib costs more than deflating a small file, so idle compressors are kept, one set per level. */
    private static final Map<Integer, Queue<Compressor>> IDLE = new ConcurrentHashMap<>();

    static Deflated write(Contents contents, int level, OutputStream out) throws IOException {
        Queue<Compressor> idle = IDLE.computeIfAbsent(level, unused -> new ConcurrentLinkedQueue<>());
        Compressor compressor = idle.poll();
        if (compressor == null) compressor = new Compressor(level);
        Deflated deflated = compressor.compress(contents, out);
        idle.add(compressor);
        return deflated;
    }

    private static final class Compressor extends OutputStream {
        private final Deflater deflater;
        private final CRC32 crc = new CRC32();
        private final byte[] chunk = new byte[1 << 16];
        private @Nullable OutputStream out;

        Compressor(int level) {
            deflater = new Deflater(level, true);
        }

        Deflated compress(Contents contents, OutputStream target) throws IOException {
            out = target;
            contents.writeTo(this);
            deflater.finish();
            while (!deflater.finished()) target.write(chunk, 0, deflater.deflate(chunk));
            Deflated deflated = new Deflated(crc.getValue(), deflater.getBytesRead());
            deflater.reset();
            crc.reset();
            out = null;
            return deflated;
        }

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int byteCount) throws IOException {
            crc.update(bytes, offset, byteCount);
            deflater.setInput(bytes, offset, byteCount);
            while (!deflater.needsInput()) requireNonNull(out).write(chunk, 0, deflater.deflate(chunk));
        }
    }
}
