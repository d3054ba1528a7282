package kpipe.sourcemap;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** The rows of a source map, in the order of their generated positions. A source or name of -1 stands for none. */
final class Segments {
    static final int LINE = 0;
    static final int COLUMN = 1;
    static final int SOURCE = 2;
    static final int SOURCE_LINE = 3;
    static final int SOURCE_COLUMN = 4;
    static final int NAME = 5;
    private static final int WIDTH = 6;

    private int[] fields = new int[WIDTH * 16];
    private int size;

    int size() {
        return size;
    }

    int get(int row, int field) {
        return fields[row * WIDTH + field];
    }

    /** A row at the position of the last one takes its place. */
    void add(int line, int column, int source, int sourceLine, int sourceColumn, int name) {
        if (size > 0 && get(size - 1, LINE) == line && get(size - 1, COLUMN) == column) size--;
        if ((size + 1) * WIDTH > fields.length) fields = Arrays.copyOf(fields, fields.length * 2);
        int at = size++ * WIDTH;
        fields[at + LINE] = line;
        fields[at + COLUMN] = column;
        fields[at + SOURCE] = source;
        fields[at + SOURCE_LINE] = sourceLine;
        fields[at + SOURCE_COLUMN] = sourceColumn;
        fields[at + NAME] = name;
    }

    /** The last row at or before a position; -1 if there is none. */
    int floor(int line, int column) {
        int low = 0;
        int high = size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            int order = get(middle, LINE) != line ? get(middle, LINE) - line : get(middle, COLUMN) - column;
            if (order <= 0) low = middle + 1;
            else high = middle;
        }
        return low - 1;
    }

    /** The row that maps a position to a source; -1 if there is none. */
    int covering(int line, int column) {
        int row = floor(line, column);
        return row >= 0 && get(row, LINE) == line && get(row, SOURCE) >= 0 ? row : -1;
    }

    /** The format lets a line's rows come in any order. */
    Segments sorted() {
        boolean inOrder = true;
        for (int row = 1; row < size && inOrder; row++) inOrder = position(row - 1) < position(row);
        if (inOrder) return this;
        Segments sorted = new Segments();
        for (int row : IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparingLong(this::position))
                .toList()) {
            sorted.add(
                    get(row, LINE),
                    get(row, COLUMN),
                    get(row, SOURCE),
                    get(row, SOURCE_LINE),
                    get(row, SOURCE_COLUMN),
                    get(row, NAME));
        }
        return sorted;
    }

    private long position(int row) {
        return ((long) get(row, LINE) << 32) | get(row, COLUMN);
    }
}
