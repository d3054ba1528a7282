package kpipe.sourcemap;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.codec.Urls;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** Version 3 of the source map format. */
final class MapJson {
    private static final int MOST_LINES = 1 << 24;

    private MapJson() {}

    static String write(SourceMap map, String folder, String file) {
        List<String> paths = new ArrayList<>();
        List<@Nullable String> texts = new ArrayList<>();
        for (SourceMap.Source source : map.sources) {
            paths.add(Urls.hasScheme(source.path()) ? source.path() : SlashPath.relative(folder, source.path()));
            texts.add(source.text());
        }
        return Json.write(Json.object(
                "version",
                3,
                "file",
                file,
                "sources",
                paths,
                "sourcesContent",
                texts,
                "names",
                map.names,
                "mappings",
                Mappings.write(map.rows())));
    }

    static SourceMap read(String json, String folder) {
        // A server may put this line first, so that the map cannot run as a script.
        return read(Json.parse(json.startsWith(")]}") ? json.substring(json.indexOf('\n') + 1) : json), folder);
    }

    private static SourceMap read(@Nullable Object json, String folder) {
        if (!(json instanceof Map<?, ?> map) || !Integer.valueOf(3).equals(map.get("version")))
            throw new KpipeException("it is not a source map of version 3");
        if (map.get("sections") instanceof List<?> sections) return joined(sections, folder);
        if (!(map.get("mappings") instanceof String mappings)) throw new KpipeException("it has no mappings");
        String root = map.get("sourceRoot") instanceof String given && !given.isEmpty()
                ? given + (given.endsWith("/") ? "" : "/")
                : "";
        List<?> texts = list(map.get("sourcesContent"));
        List<SourceMap.Source> sources = new ArrayList<>();
        for (Object path : list(map.get("sources"))) {
            String text =
                    sources.size() < texts.size() && texts.get(sources.size()) instanceof String known ? known : null;
            sources.add(new SourceMap.Source(locate(root, String.valueOf(path), folder), text));
        }
        List<String> names =
                list(map.get("names")).stream().map(String::valueOf).toList();
        return new SourceMap(sources, names, Mappings.read(mappings, sources.size(), names.size()));
    }

    private static String locate(String root, String path, String folder) {
        String url = Urls.hasScheme(path) ? path : root + path;
        if (url.startsWith("file://")) return Urls.toPath(url);
        return Urls.hasScheme(url) ? url : SlashPath.resolve(folder, url);
    }

    private static SourceMap joined(List<?> sections, String folder) {
        MapBuilder all = new MapBuilder();
        for (Object each : sections) {
            if (!(each instanceof Map<?, ?> section
                            && section.get("offset") instanceof Map<?, ?> offset
                            && offset.get("line") instanceof Integer line
                            && offset.get("column") instanceof Integer column)
                    || Math.min(line, column) < 0
                    || Math.max(line, column) > MOST_LINES) {
                throw new KpipeException("one of its sections has no valid offset");
            }
            SourceMap part = read(section.get("map"), folder);
            Segments rows = part.rows();
            for (int row = 0; row < rows.size(); row++) {
                int partLine = rows.get(row, Segments.LINE);
                all.copy(
                        line + partLine,
                        (partLine == 0 ? column : 0) + rows.get(row, Segments.COLUMN),
                        part,
                        rows,
                        row);
            }
        }
        return all.build();
    }

    private static List<?> list(@Nullable Object value) {
        return value instanceof List<?> list ? list : List.of();
    }
}
