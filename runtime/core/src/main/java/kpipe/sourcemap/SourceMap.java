package kpipe.sourcemap;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Says where each part of a text came from. It is immutable. Lines and columns start at 0, and columns count UTF-16
 * units. A map that was read keeps its {@code sourceRoot}, its ignore list and its debug id.
 */
public final class SourceMap {
    /**
     * An original text.
     *
     * @param path its absolute path with {@code /}, or its URL; empty if the map does not name it
     * @param text null if the map does not hold it
     */
    public record Source(String path, @Nullable String text) {}

    /** A place in an original text. */
    public record Position(Source source, int line, int column) {}

    final List<SourceEntry> sources;
    final List<String> names;

    /** The fields that kpipe does not interpret, such as {@code debugId}. */
    final Map<String, Object> otherFields;

    /** Null while the text is still its only source's, so that each position maps to itself. */
    final @Nullable Mappings mappings;

    SourceMap(
            List<SourceEntry> sources,
            List<String> names,
            @Nullable Mappings mappings,
            Map<String, Object> otherFields) {
        this.sources = List.copyOf(sources);
        this.names = List.copyOf(names);
        this.mappings = mappings;
        this.otherFields = otherFields;
    }

    /**
     * Reads a map or an index map of version 3, whose relative sources start at the folder.
     *
     * @throws kpipe.KpipeException if the text is not such a map
     */
    public static SourceMap parse(String json, String folder) {
        return MapJson.read(json, folder);
    }

    /** Returns version 3 of the format, for a map that lies in the folder and describes the file of this name. */
    public String toJson(String folder, String file) {
        StringBuilder json = new StringBuilder();
        try {
            MapJson.write(this, folder, file, json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return json.toString();
    }

    /** Returns the original texts, in the order in which the map lists them. */
    public List<Source> getSources() {
        return sources.stream().map(SourceEntry::source).toList();
    }

    /** Returns where a position of the text came from, or null if a step added the text there. */
    public @Nullable Position originalOf(int line, int column) {
        if (mappings == null) return new Position(sources.get(0).source(), line, column);
        Segment found = mappings.cursor().seek(line, column);
        if (found == null) return null;
        return new Position(sources.get(found.source).source(), found.sourceLine, found.sourceColumn);
    }

    /** Leads this map on to the originals, through the maps that the function gives for its sources, if any. */
    public SourceMap through(Function<Source, @Nullable SourceMap> earlier) {
        List<@Nullable SourceMap> inner = new ArrayList<>();
        for (SourceEntry entry : sources) inner.add(earlier.apply(entry.source()));
        SourceMap only = inner.size() == 1 ? inner.get(0) : null;
        Map<String, Object> identity = only == null || !identity().isEmpty() ? identity() : only.identity();
        if (only != null && only.isUnchanged()) return new SourceMap(only.sources, names, mappings(), identity);
        MapBuilder composed = new MapBuilder();
        MapBuilder.Input own = composed.from(this);
        List<MapBuilder.@Nullable Input> inputs = new ArrayList<>();
        for (SourceMap map : inner) inputs.add(map == null ? null : composed.from(map));
        Mappings.Cursor cursor = mappings().cursor();
        for (Segment each; (each = cursor.next()) != null; ) {
            MapBuilder.Input next = each.mapped ? inputs.get(each.source) : null;
            if (next == null) own.copy(each.line, each.column, each);
            else next.trace(each.line, each.column, each.sourceLine, each.sourceColumn, nameOf(each));
        }
        return composed.build(identity);
    }

    boolean isUnchanged() {
        return mappings == null;
    }

    /** The other fields that stay true when the text is edited. The rest may hold positions. */
    Map<String, Object> identity() {
        if (otherFields.isEmpty()) return otherFields;
        Map<String, Object> kept = new LinkedHashMap<>(otherFields);
        kept.keySet().retainAll(List.of("debugId", "debug_id"));
        return kept;
    }

    @Nullable
    String nameOf(Segment segment) {
        return segment.named ? names.get(segment.name) : null;
    }

    /** An unchanged text gets a segment for each word and each sign. */
    Mappings mappings() {
        if (mappings != null) return mappings;
        String text = Objects.requireNonNull(sources.get(0).source().text());
        Mappings.Builder tokens = new Mappings.Builder();
        int line = 0;
        int lineStart = 0;
        boolean inWord = false;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            boolean word = Character.isLetterOrDigit(c) || c == '_' || c == '$' || Character.isSurrogate(c);
            if (Splice.endsLine(text, i)) {
                line++;
                lineStart = i + 1;
            } else if (i == lineStart || (c > ' ' && !(word && inWord))) {
                tokens.add(line, i - lineStart, 0, line, i - lineStart, -1);
            }
            inWord = word;
        }
        return tokens.build();
    }
}
