package kpipe.sourcemap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts a map together from the segments of others, in the order of their new positions. */
final class MapBuilder {
    /** Values in the order of their first use, each of them once. */
    private static final class Table<T> {
        final List<T> values = new ArrayList<>();
        private final Map<T, Integer> indexes = new HashMap<>();

        int indexOf(T value) {
            Integer known = indexes.putIfAbsent(value, values.size());
            if (known != null) return known;
            values.add(value);
            return values.size() - 1;
        }
    }

    private final Table<SourceEntry> sources = new Table<>();
    private final Table<String> names = new Table<>();
    private final Mappings.Builder mappings = new Mappings.Builder();

    /** A map from which segments are taken. */
    final class Input {
        private final SourceMap map;
        private final int[] newIndexes;
        private Mappings.@Nullable Cursor cursor;

        private Input(SourceMap map) {
            this.map = map;
            newIndexes = new int[map.sources.size()];
            Arrays.fill(newIndexes, -1);
        }

        /** Lists the map's sources even if no segment leads to them. */
        Input keepSources() {
            for (int i = 0; i < newIndexes.length; i++) source(i);
            return this;
        }

        /** Puts one of the map's segments at a new position. */
        void copy(int line, int column, Segment theirs) {
            if (!theirs.mapped) unmapped(line, column);
            else add(line, column, theirs.source, theirs.sourceLine, theirs.sourceColumn, map.nameOf(theirs));
        }

        /** Maps a position to wherever the map leads one of its own. The name nearest the original wins. */
        void trace(int line, int column, int theirLine, int theirColumn, @Nullable String name) {
            if (map.isUnchanged()) {
                add(line, column, 0, theirLine, theirColumn, name);
                return;
            }
            if (cursor == null) cursor = map.mappings().cursor();
            Segment theirs = cursor.seek(theirLine, theirColumn);
            if (theirs == null) unmapped(line, column);
            else
                add(
                        line,
                        column,
                        theirs.source,
                        theirs.sourceLine,
                        theirs.sourceColumn,
                        theirs.named ? map.nameOf(theirs) : name);
        }

        private void add(int line, int column, int source, int sourceLine, int sourceColumn, @Nullable String name) {
            mappings.add(
                    line, column, source(source), sourceLine, sourceColumn, name == null ? -1 : names.indexOf(name));
        }

        private int source(int index) {
            if (newIndexes[index] < 0) newIndexes[index] = sources.indexOf(map.sources.get(index));
            return newIndexes[index];
        }
    }

    Input from(SourceMap map) {
        return new Input(map);
    }

    /** Only text that follows mapped text on its line needs to be told apart. */
    void unmapped(int line, int column) {
        if (mappings.endsMapped(line)) mappings.add(line, column, -1, 0, 0, -1);
    }

    SourceMap build(Map<String, Object> otherFields) {
        return new SourceMap(sources.values, names.values, mappings.build(), otherFields);
    }
}
