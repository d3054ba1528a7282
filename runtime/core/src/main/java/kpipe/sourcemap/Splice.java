package kpipe.sourcemap;

import java.util.Map;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Follows a text that is put together from pieces of others, and makes its map. It keeps none of the text. */
@Internal
public final class Splice {
    /** A text from which pieces are taken, front to back. */
    public final class Input {
        private final String text;
        private final MapBuilder.Input map;
        private final Mappings.Cursor segments;
        private final Position position = new Position();
        private int offset;

        private Input(String text, SourceMap map) {
            this.text = text;
            this.map = builder.from(map).keepSources();
            this.segments = map.mappings().cursor();
        }

        /** Takes the text up to an offset as it is. */
        public void copyTo(int end) {
            if (end == offset) return;
            int firstLine = position.line;
            int firstColumn = position.column;
            map.trace(out.line, out.column, firstLine, firstColumn, null);
            position.advance(text, offset, end);
            segments.seek(firstLine, firstColumn);
            for (Segment each; (each = segments.nextUpTo(position.line, position.column - 1)) != null; ) {
                int lines = each.line - firstLine;
                long column = (long) each.column + (lines == 0 ? out.column - firstColumn : 0);
                map.copy(out.line + lines, (int) Math.min(column, Integer.MAX_VALUE), each);
            }
            out.advance(text, offset, end);
            offset = end;
        }

        /** Puts other text, or none, in place of that up to an offset. It maps to where the old text began. */
        public void replaceTo(int end, String replacement) {
            if (!replacement.isEmpty()) map.trace(out.line, out.column, position.line, position.column, null);
            out.advance(replacement, 0, replacement.length());
            position.advance(text, offset, end);
            offset = end;
        }
    }

    private static final class Position {
        int line;
        int column;

        void advance(String text, int from, int to) {
            for (int i = from; i < to; i++) {
                column = endsLine(text, i) ? 0 : column + 1;
                if (column == 0) line++;
            }
        }
    }

    private final MapBuilder builder = new MapBuilder();
    private final Position out = new Position();
    private @Nullable SourceMap first;
    private boolean joinsSeveral;

    public Input from(String text, SourceMap map) {
        if (first == null) first = map;
        joinsSeveral |= !first.equals(map);
        return new Input(text, map);
    }

    /** Adds text that has no source. */
    public void insert(String text) {
        if (!text.isEmpty()) builder.unmapped(out.line, out.column);
        out.advance(text, 0, text.length());
    }

    /** Returns the map. A debug id names one file, so it is kept only if all pieces came from that. */
    public SourceMap map() {
        return builder.build(first == null || joinsSeveral ? Map.of() : first.identity());
    }

    /** Lines end as they do in JavaScript. */
    static boolean endsLine(String text, int index) {
        char c = text.charAt(index);
        if (c > '\r') return c == '\u2028' || c == '\u2029';
        return c == '\n' || (c == '\r' && !text.startsWith("\n", index + 1));
    }
}
