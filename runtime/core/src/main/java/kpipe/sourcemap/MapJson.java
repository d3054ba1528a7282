package kpipe.sourcemap;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import kpipe.KpipeException;
import kpipe.codec.Json;
import org.jspecify.annotations.Nullable;

/** Reads and writes version 3 of the source map format. */
final class MapJson {
    private static final int MOST_LINES = 1 << 24;
    private static final int CHUNK = 1 << 16;
    private static final String OLD_IGNORE_LIST = "x_google_ignoreList";
    private static final Set<String> KNOWN_FIELDS =
            Set.of("version file sourceRoot sources sourcesContent names mappings ignoreList sections".split(" "));

    private MapJson() {}

    /** Writes piece by piece, since a map is several times as large as its text. */
    static void write(SourceMap map, String folder, String file, Appendable out) throws IOException {
        String root = sharedRoot(map, folder);
        List<@Nullable String> paths = new ArrayList<>();
        List<Integer> ignored = new ArrayList<>();
        for (SourceEntry entry : map.sources) {
            if (entry.ignored()) ignored.add(paths.size());
            paths.add(entry.name(folder, !root.isEmpty()));
        }
        out.append("{\"version\":3");
        field("file", file, out);
        if (!root.isEmpty()) field("sourceRoot", root, out);
        field("sources", paths, out);
        out.append(",\"sourcesContent\":[");
        for (int i = 0; i < paths.size(); i++) text(map.sources.get(i).source().text(), out.append(i == 0 ? "" : ","));
        field("names", map.names, out.append(']'));
        map.mappings().writeTo(out.append(",\"mappings\":\""));
        out.append('"');
        if (!ignored.isEmpty()) field("ignoreList", ignored, out);
        for (Map.Entry<String, Object> other : map.otherFields.entrySet()) field(other.getKey(), other.getValue(), out);
        out.append('}');
    }

    static SourceMap read(String json, String folder) {
        String text = json.startsWith("\uFEFF") ? json.substring(1) : json;
        // A server may put this line first, so that the map cannot run as a script.
        return read(Json.parse(text.startsWith(")]}") ? text.replaceFirst("[^\r\n]*", "") : text), folder);
    }

    /** The root of all sources that have a name, or nothing if they differ. */
    private static String sharedRoot(SourceMap map, String folder) {
        Set<String> roots = new HashSet<>();
        for (SourceEntry entry : map.sources) if (!entry.isUnnamed()) roots.add(entry.root(folder));
        return roots.size() == 1 ? roots.iterator().next() : "";
    }

    private static void field(String name, Object value, Appendable out) throws IOException {
        out.append(',').append(Json.write(name)).append(':').append(Json.write(value));
    }

    private static void text(@Nullable String text, Appendable out) throws IOException {
        if (text == null) {
            out.append("null");
            return;
        }
        out.append('"');
        for (int from = 0, to; from < text.length(); from = to) {
            to = Math.min(from + CHUNK, text.length());
            if (to < text.length() && Character.isLowSurrogate(text.charAt(to))) to++;
            String quoted = Json.write(text.substring(from, to));
            out.append(quoted, 1, quoted.length() - 1);
        }
        out.append('"');
    }

    private static SourceMap read(@Nullable Object json, String folder) {
        if (!(json instanceof Map<?, ?> map) || whole(map.get("version")) != 3)
            throw new KpipeException("it is not a source map of version 3");
        Map<String, Object> otherFields = new LinkedHashMap<>();
        map.forEach((name, value) -> {
            if (value != null && !KNOWN_FIELDS.contains(name)) otherFields.put(name.toString(), value);
        });
        if (map.get("sections") instanceof List<?> sections) return joined(sections, folder, otherFields);
        if (!(map.get("mappings") instanceof String mappings)) throw new KpipeException("it has no mappings");
        String root = map.get("sourceRoot") instanceof String given ? given : "";
        List<?> texts = list(map.get("sourcesContent"));
        Set<Integer> ignored = new HashSet<>();
        for (Object index : list(map.get(map.containsKey("ignoreList") ? "ignoreList" : OLD_IGNORE_LIST)))
            ignored.add(whole(index));
        List<SourceEntry> sources = new ArrayList<>();
        for (Object name : list(map.get("sources"))) {
            int index = sources.size();
            String text = index < texts.size() && texts.get(index) instanceof String known ? known : null;
            sources.add(SourceEntry.read(
                    root, name instanceof String given ? given : null, text, ignored.contains(index), folder));
        }
        List<String> names =
                list(map.get("names")).stream().map(String::valueOf).toList();
        return new SourceMap(sources, names, Mappings.parse(mappings, sources.size(), names.size()), otherFields);
    }

    /** Flattens an index map. Each section reaches to where the next one starts. */
    private static SourceMap joined(List<?> sections, String folder, Map<String, Object> otherFields) {
        MapBuilder all = new MapBuilder();
        for (int i = 0; i < sections.size(); i++) {
            Segment start = startOf(sections.get(i));
            Segment next = i + 1 < sections.size() ? startOf(sections.get(i + 1)) : null;
            if (next != null && start.isAfter(next.line, next.column))
                throw new KpipeException("its sections are not in order");
            SourceMap part = read(((Map<?, ?>) sections.get(i)).get("map"), folder);
            MapBuilder.Input input = all.from(part).keepSources();
            all.unmapped(start.line, start.column);
            Mappings.Cursor cursor = part.mappings().cursor();
            for (Segment each; (each = cursor.next()) != null; ) {
                int line = start.line + each.line;
                int column = (int) Math.min((each.line == 0 ? start.column : 0L) + each.column, Integer.MAX_VALUE);
                if (next == null || next.isAfter(line, column)) input.copy(line, column, each);
            }
        }
        return all.build(otherFields);
    }

    private static Segment startOf(@Nullable Object section) {
        Map<?, ?> offset =
                section instanceof Map<?, ?> map && map.get("offset") instanceof Map<?, ?> given ? given : Map.of();
        Segment start = new Segment();
        start.line = whole(offset.get("line"));
        start.column = whole(offset.get("column"));
        if (start.line < 0 || start.column < 0 || start.line > MOST_LINES)
            throw new KpipeException("one of its sections has no valid offset");
        return start;
    }

    /** Returns -1 for what is not a whole number. */
    private static int whole(@Nullable Object value) {
        return value instanceof Number number && number.doubleValue() == number.intValue() ? number.intValue() : -1;
    }

    private static List<?> list(@Nullable Object value) {
        return value instanceof List<?> list ? list : List.of();
    }
}
