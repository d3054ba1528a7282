package kpipe.cache.store;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import kpipe.Internal;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.disk.Scratch;
import org.jspecify.annotations.Nullable;

/** A file of the cache or the project's state: its kind, a version, the body and a checksum. Damage is a miss. */
@Internal
public final class Stored {

    private static final int CHUNK = 1 << 18;

    public interface Reader<T> {
        T read(BytesIn in) throws IOException;
    }

    /** A reader of a kind whose layout depends on its version. */
    interface VersionReader<T> {
        T read(BytesIn in, long version) throws IOException;
    }

    public interface Writer {
        void write(BytesOut out) throws IOException;
    }

    private Stored() {}

    public static BytesOut begin(String kind) {
        return new BytesOut().text("kpipe " + kind).number(versionOf(kind));
    }

    /** Version 2 of a record has more kinds of line, and so every older one reads as it is. */
    private static int versionOf(String kind) {
        return kind.equals("record") || kind.equals("questions") || kind.equals("steps") ? 2 : 1;
    }

    public static byte[] seal(BytesOut body) {
        ByteArrayOutputStream sealed = new ByteArrayOutputStream();
        try {
            seal(body, sealed);
        } catch (IOException e) {
            throw new AssertionError(e);
        }
        return sealed.toByteArray();
    }

    public static void write(File file, BytesOut body) throws IOException {
        Scratch.publish(file.toPath(), out -> seal(body, out));
    }

    /** Writes a long file while its body is being made. */
    public static void write(File file, String kind, Writer writer) throws IOException {
        Scratch.publish(file.toPath(), out -> {
            CheckedOutputStream checked = new CheckedOutputStream(out, new CRC32());
            BytesOut body = begin(kind).drainingTo(checked);
            try {
                writer.write(body);
            } catch (UncheckedIOException e) {
                throw Objects.requireNonNull(e.getCause());
            }
            finish(body, checked, out);
        });
    }

    public static <T> @Nullable T read(File file, String kind, Reader<T> reader) {
        return readVersions(file, kind, (in, version) -> reader.read(in));
    }

    static <T> @Nullable T readVersions(File file, String kind, VersionReader<T> reader) {
        try (FileInputStream in = new FileInputStream(file)) {
            byte[] bytes = new byte[in.available()];
            // The JDK copies through a native buffer as large as the request.
            for (int at = 0; at < bytes.length; at += CHUNK)
                in.readNBytes(bytes, at, Math.min(CHUNK, bytes.length - at));
            return openVersions(bytes, kind, reader);
        } catch (IOException e) {
            return null;
        }
    }

    public static <T> T open(byte[] bytes, String kind, Reader<T> reader) throws IOException {
        return openVersions(bytes, kind, (in, version) -> reader.read(in));
    }

    private static <T> T openVersions(byte[] bytes, String kind, VersionReader<T> reader) throws IOException {
        int length = bytes.length - Integer.BYTES;
        if (length < 0 || checksum(bytes, length) != ByteBuffer.wrap(bytes).getInt(length))
            throw new IOException("it is damaged");
        BytesIn in = new BytesIn(bytes, length);
        long version = in.text().equals("kpipe " + kind) ? in.number() : 0;
        if (version < 1 || version > versionOf(kind)) throw new IOException("it is of another format");
        return reader.read(in, version);
    }

    private static void seal(BytesOut body, OutputStream out) throws IOException {
        finish(body, new CheckedOutputStream(out, new CRC32()), out);
    }

    private static void finish(BytesOut rest, CheckedOutputStream checked, OutputStream out) throws IOException {
        rest.writeTo(checked);
        out.write(ByteBuffer.allocate(Integer.BYTES)
                .putInt((int) checked.getChecksum().getValue())
                .array());
    }

    public static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
