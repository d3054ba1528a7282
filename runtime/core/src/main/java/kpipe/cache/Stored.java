package kpipe.cache;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import kpipe.BytesIn;
import kpipe.BytesOut;
import kpipe.file.Scratch;
import org.jspecify.annotations.Nullable;

/** A file of the cache or the project's state: its kind, a version, the body and a checksum. Damage is a miss. */
final class Stored {
    private static final int VERSION = 1;

    interface Reader<T> {
        T read(BytesIn in) throws IOException;
    }

    private Stored() {}

    static BytesOut begin(String kind) {
        return new BytesOut().text("kpipe " + kind).number(VERSION);
    }

    static byte[] seal(BytesOut out) {
        byte[] bytes = out.toArray(Integer.BYTES);
        int length = bytes.length - Integer.BYTES;
        return ByteBuffer.wrap(bytes).putInt(length, checksum(bytes, length)).array();
    }

    static void write(File file, BytesOut out) throws IOException {
        Scratch.publish(file.toPath(), seal(out));
    }

    static <T> @Nullable T read(File file, String kind, Reader<T> reader) {
        try (InputStream in = new FileInputStream(file)) {
            return open(in.readAllBytes(), kind, reader);
        } catch (IOException e) {
            return null;
        }
    }

    static <T> T open(byte[] bytes, String kind, Reader<T> reader) throws IOException {
        int length = bytes.length - Integer.BYTES;
        if (length < 0 || checksum(bytes, length) != ByteBuffer.wrap(bytes).getInt(length))
            throw new IOException("it is damaged");
        BytesIn in = new BytesIn(bytes, length);
        if (!in.text().equals("kpipe " + kind) || in.number() != VERSION)
            throw new IOException("it is of another format");
        return reader.read(in);
    }

    static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
