package kpipe.sourcemap;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The segments of a map, in the order of their generated positions. They stay in the format's own encoding, which
 * takes about five bytes for each, and are cut into blocks so that a look-up decodes only a few.
 */
final class Mappings {
    private static final int BLOCK_SEGMENTS = 64;

    /** The text of some segments, the state that it starts from, and the position of its first segment. */
    private record Block(String text, Segment before, int line, int column) {}

    /** The text that the segments were read from, which is written back as it came; null if they were made here. */
    private final @Nullable String original;

    private volatile @Nullable List<Block> known;

    private Mappings(@Nullable String original, @Nullable List<Block> blocks) {
        this.original = original;
        this.known = blocks;
    }

    /** Checks the {@code mappings} of a map. They are cut into blocks only once something looks into them. */
    static Mappings parse(String text, int sourceCount, int nameCount) {
        for (Segment now = new Segment(); now.advance(text); ) {
            if ((now.mapped && now.source >= sourceCount) || (now.named && now.name >= nameCount)) throw now.damaged();
        }
        return new Mappings(text, null);
    }

    void writeTo(Appendable out) throws IOException {
        if (original != null) out.append(original);
        else for (Block block : blocks()) out.append(block.text());
    }

    Cursor cursor() {
        return new Cursor();
    }

    private List<Block> blocks() {
        List<Block> blocks = known;
        if (blocks == null)
            known = blocks = sorted(Objects.requireNonNull(original)).blocks();
        return blocks;
    }

    /** The format lets a line's segments come in any order. */
    private static Mappings sorted(String text) {
        boolean inOrder = true;
        Segment last = new Segment();
        for (Segment now = new Segment(); inOrder && now.advance(text); last.set(now))
            inOrder = !last.isAfter(now.line, now.column);
        Builder builder = new Builder();
        List<Segment> line = new ArrayList<>();
        for (Segment now = new Segment(); now.advance(text); ) {
            if (!line.isEmpty() && line.get(0).line != now.line) addSorted(line, builder);
            if (inOrder) builder.add(now);
            else line.add(now.copy());
        }
        addSorted(line, builder);
        return builder.build();
    }

    private static void addSorted(List<Segment> line, Builder builder) {
        if (line.isEmpty()) return;
        line.sort(Comparator.comparingInt(segment -> segment.column));
        for (Segment segment : line) builder.add(segment);
        line.clear();
    }

    /** Reads the segments in order, from any position. A segment that it returns is valid until its next call. */
    final class Cursor {
        private final List<Block> blocks = blocks();
        private final Segment current = new Segment();
        private final Segment ahead = new Segment();
        private int block;
        private boolean hasCurrent;
        private boolean hasAhead;

        private Cursor() {
            enter(0);
        }

        /** Returns the next segment, or null after the last. */
        @Nullable
        Segment next() {
            if (!hasAhead) return null;
            current.set(ahead);
            hasCurrent = true;
            if (!ahead.advance(blocks.get(block).text())) enter(block + 1);
            return current;
        }

        /** Returns the next segment if it starts at or before a position, and otherwise null. */
        @Nullable
        Segment nextUpTo(int line, int column) {
            return hasAhead && !ahead.isAfter(line, column) ? next() : null;
        }

        /** Returns the segment that maps a position to a source, or null. The next segment is the first after it. */
        @Nullable
        Segment seek(int line, int column) {
            int wanted = blockOf(line, column);
            if (wanted != block || (hasCurrent && current.isAfter(line, column))) {
                hasCurrent = false;
                enter(wanted);
            }
            while (hasAhead && !ahead.isAfter(line, column)) next();
            return hasCurrent && current.line == line && current.mapped ? current : null;
        }

        private void enter(int index) {
            block = index;
            hasAhead = index < blocks.size()
                    && ahead.set(blocks.get(index).before())
                            .advance(blocks.get(index).text());
        }

        private int blockOf(int line, int column) {
            int low = 0;
            int high = blocks.size();
            while (high - low > 1) {
                int middle = (low + high) >>> 1;
                Block at = blocks.get(middle);
                if (at.line() != line ? at.line() > line : at.column() > column) high = middle;
                else low = middle;
            }
            return low;
        }
    }

    /** Takes segments in the order of their positions. One at the position of the last takes its place. */
    static final class Builder {
        private final List<Block> blocks = new ArrayList<>();
        private final StringBuilder text = new StringBuilder();
        private final Segment written = new Segment();
        private final Segment pending = new Segment();
        private boolean hasPending;
        private Segment before = new Segment();
        private int firstLine;
        private int firstColumn;
        private int count;

        /** A source or a name of -1 stands for none. */
        void add(int line, int column, int source, int sourceLine, int sourceColumn, int name) {
            if (hasPending && (pending.line != line || pending.column != column)) writePending();
            hasPending = true;
            pending.line = line;
            pending.column = column;
            pending.mapped = source >= 0;
            pending.source = source;
            pending.sourceLine = sourceLine;
            pending.sourceColumn = sourceColumn;
            pending.named = name >= 0;
            pending.name = name;
        }

        void add(Segment each) {
            add(
                    each.line,
                    each.column,
                    each.mapped ? each.source : -1,
                    each.sourceLine,
                    each.sourceColumn,
                    each.named ? each.name : -1);
        }

        /** Whether the last segment lies on this line and has a source. */
        boolean endsMapped(int line) {
            return hasPending && pending.line == line && pending.mapped;
        }

        Mappings build() {
            if (hasPending) writePending();
            hasPending = false;
            if (count > 0) endBlock();
            return new Mappings(null, List.copyOf(blocks));
        }

        private void writePending() {
            if (count == 0) {
                before = written.copy();
                firstLine = pending.line;
                firstColumn = pending.column;
            }
            if (pending.line == written.line && (count > 0 || !blocks.isEmpty())) text.append(',');
            for (; written.line < pending.line; written.line++) {
                text.append(';');
                written.column = 0;
            }
            written.column = write(written.column, pending.column);
            if (pending.mapped) {
                written.source = write(written.source, pending.source);
                written.sourceLine = write(written.sourceLine, pending.sourceLine);
                written.sourceColumn = write(written.sourceColumn, pending.sourceColumn);
                if (pending.named) written.name = write(written.name, pending.name);
            }
            if (++count == BLOCK_SEGMENTS) endBlock();
        }

        private void endBlock() {
            blocks.add(new Block(text.toString(), before, firstLine, firstColumn));
            text.setLength(0);
            count = 0;
        }

        /** Writes the difference, and returns the new value. */
        private int write(int old, int value) {
            long difference = (long) value - old;
            long bits = difference < 0 ? (-difference << 1) | 1 : difference << 1;
            for (; bits >= Segment.MORE; bits >>= 5)
                text.append(Segment.DIGITS.charAt((int) (bits % Segment.MORE) + Segment.MORE));
            text.append(Segment.DIGITS.charAt((int) bits));
            return value;
        }
    }
}
