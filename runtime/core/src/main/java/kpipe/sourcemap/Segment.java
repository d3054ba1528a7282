package kpipe.sourcemap;

import kpipe.KpipeException;

/**
 * One segment of a map's {@code mappings}, and with it the state that the next is relative to. Each is written as its
 * differences from the one before, in base-64 numbers of variable length.
 */
final class Segment {
    static final String DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    /** The bit of a digit that says that another follows. */
    static final int MORE = 32;

    private static final byte[] VALUES = new byte[128];

    static {
        for (int c = 0; c < VALUES.length; c++) VALUES[c] = (byte) DIGITS.indexOf(c);
    }

    int line;
    int column;
    int source;
    int sourceLine;
    int sourceColumn;
    int name;

    /** Whether the segment has a source. If not, the fields of the source are those of an earlier segment. */
    boolean mapped;

    boolean named;

    /** Where the segment ends in the text. */
    int offset;

    Segment copy() {
        return new Segment().set(this);
    }

    Segment set(Segment other) {
        line = other.line;
        column = other.column;
        source = other.source;
        sourceLine = other.sourceLine;
        sourceColumn = other.sourceColumn;
        name = other.name;
        mapped = other.mapped;
        named = other.named;
        offset = other.offset;
        return this;
    }

    boolean isAfter(int otherLine, int otherColumn) {
        return line != otherLine ? line > otherLine : column > otherColumn;
    }

    /** Becomes the next segment of the text, and returns false if there is none. */
    boolean advance(CharSequence text) {
        for (; offset < text.length() && isSeparator(text.charAt(offset)); offset++) {
            if (text.charAt(offset) == ',') continue;
            line++;
            column = 0;
        }
        if (offset == text.length()) return false;
        column = read(text, column);
        mapped = !atEnd(text);
        if (mapped) {
            source = read(text, source);
            sourceLine = read(text, sourceLine);
            sourceColumn = read(text, sourceColumn);
        }
        named = !atEnd(text);
        if (named) name = read(text, name);
        if (!atEnd(text)) throw damaged();
        return true;
    }

    KpipeException damaged() {
        return new KpipeException("its mappings are damaged at offset " + offset);
    }

    private int read(CharSequence text, int before) {
        long bits = 0;
        int digit = MORE;
        // A number may be padded with any number of zeros.
        for (int shift = 0; digit >= MORE; shift = Math.min(shift + 5, 35)) {
            char c = offset < text.length() ? text.charAt(offset) : ';';
            digit = c < VALUES.length ? VALUES[c] : -1;
            if (digit < 0) throw damaged();
            bits |= (long) (digit % MORE) << shift;
            offset++;
        }
        long value = before + ((bits & 1) == 0 ? bits >> 1 : -(bits >> 1));
        if (value < 0 || value > Integer.MAX_VALUE) throw damaged();
        return (int) value;
    }

    private boolean atEnd(CharSequence text) {
        return offset == text.length() || isSeparator(text.charAt(offset));
    }

    private static boolean isSeparator(char c) {
        return c == ',' || c == ';';
    }
}
