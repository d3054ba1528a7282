package kpipe.file;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** Finds a run of bytes by Horspool's method, which looks at only some of those that it passes. */
final class ByteSearch {
    private final byte[] wanted;

    /** For each value, one past its last position in the wanted bytes, leaving out their last. */
    private final int[] reach = new int[256];

    ByteSearch(byte[] wanted) {
        this.wanted = wanted;
        for (int i = 0; i < wanted.length - 1; i++) reach[wanted[i] & 0xFF] = i + 1;
    }

    /** Returns -1 if there is no match at or after {@code from}. */
    int find(byte[] bytes, int from) {
        int length = wanted.length;
        byte last = wanted[length - 1];
        for (int end = from + length - 1; end >= 0 && end < bytes.length; end += length - reach[bytes[end] & 0xFF]) {
            if (bytes[end] == last && Arrays.equals(bytes, end + 1 - length, end, wanted, 0, length - 1))
                return end + 1 - length;
        }
        return -1;
    }

    /** The first match must be known. */
    byte[] replaceAll(byte[] bytes, int first, byte[] replacement) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length);
        int done = 0;
        for (int at = first; at >= 0; at = find(bytes, done)) {
            out.write(bytes, done, at - done);
            out.writeBytes(replacement);
            done = at + wanted.length;
        }
        out.write(bytes, done, bytes.length - done);
        return out.toByteArray();
    }
}
