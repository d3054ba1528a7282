package kpipe.sourcemap;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts a map together from the rows of others, and keeps each source and name once. */
final class MapBuilder {
    private final Map<SourceMap.Source, Integer> sources = new LinkedHashMap<>();
    private final Map<String, Integer> names = new LinkedHashMap<>();
    private final Segments rows = new Segments();

    /** Puts one of a map's rows at a new position. */
    void copy(int line, int column, SourceMap from, Segments theirs, int row) {
        int source = theirs.get(row, Segments.SOURCE);
        if (source < 0) unmapped(line, column);
        else
            add(
                    line,
                    column,
                    from.sources.get(source),
                    theirs.get(row, Segments.SOURCE_LINE),
                    theirs.get(row, Segments.SOURCE_COLUMN),
                    from.name(theirs, row));
    }

    /** Maps a position to wherever another map leads one of its own. The name nearest the original wins. */
    void trace(int line, int column, SourceMap from, int theirLine, int theirColumn, @Nullable String name) {
        if (from.isUnchanged()) {
            add(line, column, from.sources.get(0), theirLine, theirColumn, name);
            return;
        }
        Segments theirs = from.rows();
        int row = theirs.covering(theirLine, theirColumn);
        if (row < 0) {
            unmapped(line, column);
            return;
        }
        String earlier = from.name(theirs, row);
        add(
                line,
                column,
                from.sources.get(theirs.get(row, Segments.SOURCE)),
                theirs.get(row, Segments.SOURCE_LINE),
                theirs.get(row, Segments.SOURCE_COLUMN),
                earlier != null ? earlier : name);
    }

    /** Only text that follows mapped text on its line needs to be told apart. */
    void unmapped(int line, int column) {
        if (rows.covering(line, column) >= 0) rows.add(line, column, -1, 0, 0, -1);
    }

    /** Lists a map's sources even if no row leads to them. */
    void keepSources(SourceMap from) {
        for (SourceMap.Source source : from.sources) index(sources, source);
    }

    SourceMap build() {
        return new SourceMap(List.copyOf(sources.keySet()), List.copyOf(names.keySet()), rows.sorted());
    }

    private void add(
            int line, int column, SourceMap.Source source, int sourceLine, int sourceColumn, @Nullable String name) {
        rows.add(
                line, column, index(sources, source), sourceLine, sourceColumn, name == null ? -1 : index(names, name));
    }

    private static <T> int index(Map<T, Integer> known, T value) {
        Integer index = known.putIfAbsent(value, known.size());
        return index != null ? index : known.size() - 1;
    }
}
