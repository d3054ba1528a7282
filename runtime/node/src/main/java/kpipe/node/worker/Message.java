package kpipe.node.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Map;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.file.Spool;
import kpipe.flow.Context;
import org.jspecify.annotations.Nullable;

/**
 * What kpipe and a worker say to each other. It is written as three unsigned 32-bit lengths, and then the three parts.
 *
 * @param header a JSON object with a {@code type}
 * @param map a source map's JSON, or nothing
 * @param body a file's contents, or nothing
 */
@Internal
public record Message(Map<String, Object> header, String map, Contents body) {
    private static final int PREFIX = 12;
    private static final long LONGEST_BODY = 0xFFFF_FFFFL;
    static final Contents NOTHING = Blob.wrap(new byte[0]);

    /** Returns a message that has only a header, given its keys and values in turn. */
    public static Message of(@Nullable Object... pairs) {
        return new Message(Json.object(pairs), "", NOTHING);
    }

    /** Returns null at the end of the stream. A large body goes to the task's temporary files. */
    @SuppressWarnings("unchecked") // A header is a JSON object.
    public static @Nullable Message read(InputStream in, Context context) throws IOException {
        byte[] prefix = in.readNBytes(PREFIX);
        if (prefix.length < PREFIX) return null;
        ByteBuffer lengths = ByteBuffer.wrap(prefix);
        Object header = Json.parse(new String(readFully(in, lengths.getInt()), UTF_8));
        String map = new String(readFully(in, lengths.getInt()), UTF_8);
        long left = Integer.toUnsignedLong(lengths.getInt());
        if (!(header instanceof Map)) throw new IOException("a message has no header");
        if (left <= Blob.SMALL) return new Message((Map<String, Object>) header, map, Blob.wrap(readFully(in, left)));
        try (Spool body = context.spool()) {
            for (; left > 0; left -= Blob.SMALL) body.write(readFully(in, Math.min(left, Blob.SMALL)));
            return new Message((Map<String, Object>) header, map, body.finish());
        }
    }

    public void writeTo(OutputStream out) throws IOException {
        write(Json.write(header), map, body, out);
    }

    static void write(String header, String map, Contents body, OutputStream out) throws IOException {
        if (body.size() > LONGEST_BODY)
            throw new KpipeException(
                    "a file of more than 4 GB cannot be handed over whole",
                    "select it with buffer = false, and leave out perFile");
        byte[] headerBytes = header.getBytes(UTF_8);
        byte[] mapBytes = map.getBytes(UTF_8);
        ByteBuffer lengths = ByteBuffer.allocate(PREFIX).putInt(headerBytes.length);
        out.write(lengths.putInt(mapBytes.length).putInt((int) body.size()).array());
        out.write(headerBytes);
        out.write(mapBytes);
        body.writeTo(out);
    }

    public boolean is(String type) {
        return type.equals(header.get("type"));
    }

    public boolean flag(String name) {
        return Boolean.TRUE.equals(header.get(name));
    }

    public @Nullable String text(String name) {
        return header.get(name) instanceof String text ? text : null;
    }

    private static byte[] readFully(InputStream in, long byteCount) throws IOException {
        if (byteCount < 0) throw new IOException("a message is damaged");
        byte[] bytes = new byte[(int) byteCount];
        if (in.readNBytes(bytes, 0, bytes.length) < byteCount) throw new EOFException();
        return bytes;
    }
}
