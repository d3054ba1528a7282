package kpipe.sourcemap;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Where each part of a text came from. Immutable. Lines and columns start at 0, and columns count UTF-16 units. */
public final class SourceMap {
    /** An original: its absolute path with {@code /}, or its URL, and its text if that is known. */
    public record Source(String path, @Nullable String text) {}

    public record Position(Source source, int line, int column) {}

    final List<Source> sources;
    final List<String> names;

    /** Null while the text is still its only source's, so that each position maps to itself. */
    private final @Nullable Segments rows;

    SourceMap(List<Source> sources, List<String> names, @Nullable Segments rows) {
        this.sources = List.copyOf(sources);
        this.names = List.copyOf(names);
        this.rows = rows;
    }

    /** The map of a text that nothing has changed yet. */
    @Internal
    public static SourceMap start(String path, String text) {
        return new SourceMap(List.of(new Source(path, text)), List.of(), null);
    }

    /** Reads version 3 of the format. Relative sources start at the folder. */
    public static SourceMap parse(String json, String folder) {
        return MapJson.read(json, folder);
    }

    /** Version 3 of the format, for a map that lies in the folder and describes the file of this name. */
    public String toJson(String folder, String file) {
        return MapJson.write(this, folder, file);
    }

    public List<Source> getSources() {
        return sources;
    }

    /** Null for text that a step added. */
    public @Nullable Position originalOf(int line, int column) {
        if (rows == null) return new Position(sources.get(0), line, column);
        int row = rows.covering(line, column);
        if (row < 0) return null;
        return new Position(
                sources.get(rows.get(row, Segments.SOURCE)),
                rows.get(row, Segments.SOURCE_LINE),
                rows.get(row, Segments.SOURCE_COLUMN));
    }

    /** Leads this map on to the originals, through the maps that the function gives for its sources, if any. */
    public SourceMap through(Function<Source, @Nullable SourceMap> earlier) {
        List<@Nullable SourceMap> inner = new ArrayList<>();
        for (Source source : sources) inner.add(earlier.apply(source));
        Segments outer = rows();
        SourceMap only = inner.size() == 1 ? inner.get(0) : null;
        if (only != null && only.isUnchanged()) return new SourceMap(only.sources, names, outer);
        MapBuilder composed = new MapBuilder();
        for (int row = 0; row < outer.size(); row++) {
            int line = outer.get(row, Segments.LINE);
            int column = outer.get(row, Segments.COLUMN);
            SourceMap next = outer.get(row, Segments.SOURCE) < 0 ? null : inner.get(outer.get(row, Segments.SOURCE));
            if (next == null) {
                composed.copy(line, column, this, outer, row);
            } else {
                composed.trace(
                        line,
                        column,
                        next,
                        outer.get(row, Segments.SOURCE_LINE),
                        outer.get(row, Segments.SOURCE_COLUMN),
                        name(outer, row));
            }
        }
        return composed.build();
    }

    /** The same map, with each source's path or text put right. */
    @Internal
    public SourceMap withSources(UnaryOperator<Source> change) {
        return new SourceMap(sources.stream().map(change).toList(), names, rows);
    }

    @Internal
    public boolean isUnchanged() {
        return rows == null;
    }

    @Nullable
    String name(Segments own, int row) {
        return own.get(row, Segments.NAME) < 0 ? null : names.get(own.get(row, Segments.NAME));
    }

    /** An unchanged text gets a row for each word and each sign. */
    Segments rows() {
        if (rows != null) return rows;
        String text = Objects.requireNonNull(sources.get(0).text());
        Segments tokens = new Segments();
        int line = 0;
        int lineStart = 0;
        boolean inWord = false;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            boolean word = Character.isLetterOrDigit(c) || c == '_' || c == '$' || Character.isSurrogate(c);
            if (c == '\n') {
                line++;
                lineStart = i + 1;
            } else if (i == lineStart || (c > ' ' && !(word && inWord))) {
                tokens.add(line, i - lineStart, 0, line, i - lineStart, -1);
            }
            inWord = word;
        }
        return tokens;
    }
}
