package kpipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;

/** Writes numbers and texts as protocol buffers do. kpipe's own formats leave out the tags. */
@Internal
public final class BytesOut {
    private byte[] bytes = new byte[256];
    private int size;

    public BytesOut number(long value) {
        reserve(10);
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) bytes[size++] = (byte) (rest | 0x80);
        bytes[size++] = (byte) rest;
        return this;
    }

    public BytesOut flag(boolean value) {
        return number(value ? 1 : 0);
    }

    /** With their length first. */
    public BytesOut bytes(byte[] value) {
        number(value.length).reserve(value.length);
        System.arraycopy(value, 0, bytes, size, value.length);
        size += value.length;
        return this;
    }

    public BytesOut text(String value) {
        return bytes(value.getBytes(UTF_8));
    }

    public BytesOut texts(Collection<String> values) {
        number(values.size());
        for (String value : values) text(value);
        return this;
    }

    public BytesOut field(int field, long value) {
        return number(field << 3).number(value);
    }

    public BytesOut field(int field, String value) {
        return number((field << 3) | 2).text(value);
    }

    public BytesOut field(int field, BytesOut message) {
        return number((field << 3) | 2).bytes(message.toArray());
    }

    public byte[] toArray() {
        return toArray(0);
    }

    /** With room for more at the end. */
    public byte[] toArray(int spareBytes) {
        return Arrays.copyOf(bytes, size + spareBytes);
    }

    private void reserve(int byteCount) {
        if (size + byteCount > bytes.length)
            bytes = Arrays.copyOf(bytes, Math.max(size + byteCount, bytes.length / 2 * 3));
    }
}
