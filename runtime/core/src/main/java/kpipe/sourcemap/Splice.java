package kpipe.sourcemap;

import kpipe.Internal;

/** Follows a text that is put together from pieces of others, and makes its map. It keeps none of the text. */
@Internal
public final class Splice {
    /** A text from which pieces are taken, front to back. */
    public final class Input {
        private final String text;
        private final SourceMap map;
        private final Segments rows;
        private final Cursor position = new Cursor();
        private int offset;

        private Input(String text, SourceMap map) {
            this.text = text;
            this.map = map;
            this.rows = map.rows();
            builder.keepSources(map);
        }

        /** Takes the text up to an offset as it is. */
        public void copyTo(int end) {
            if (end == offset) return;
            int firstLine = position.line;
            int firstColumn = position.column;
            builder.trace(out.line, out.column, map, firstLine, firstColumn, null);
            position.advance(text, offset, end);
            int last = rows.floor(position.line, position.column - 1);
            for (int row = rows.floor(firstLine, firstColumn) + 1; row <= last; row++) {
                int lines = rows.get(row, Segments.LINE) - firstLine;
                int column = rows.get(row, Segments.COLUMN) + (lines == 0 ? out.column - firstColumn : 0);
                builder.copy(out.line + lines, column, map, rows, row);
            }
            out.advance(text, offset, end);
            offset = end;
        }

        /** Puts other text in place of that up to an offset. It maps to where the old text began. */
        public void replaceTo(int end, String replacement) {
            if (!replacement.isEmpty()) builder.trace(out.line, out.column, map, position.line, position.column, null);
            out.advance(replacement, 0, replacement.length());
            position.advance(text, offset, end);
            offset = end;
        }
    }

    private static final class Cursor {
        int line;
        int column;

        void advance(String text, int from, int to) {
            for (int i = from; i < to; i++) {
                column = text.charAt(i) == '\n' ? 0 : column + 1;
                if (column == 0) line++;
            }
        }
    }

    private final MapBuilder builder = new MapBuilder();
    private final Cursor out = new Cursor();

    public Input from(String text, SourceMap map) {
        return new Input(text, map);
    }

    /** Adds text that has no source. */
    public void insert(String text) {
        if (!text.isEmpty()) builder.unmapped(out.line, out.column);
        out.advance(text, 0, text.length());
    }

    public SourceMap map() {
        return builder.build();
    }
}
