package kpipe.sourcemap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** What kpipe's own packages may do with a {@link SourceMap}, beyond its API. */
@Internal
public final class SourceMaps {
    private SourceMaps() {}

    /** Returns the map of a text that nothing has changed yet. */
    public static SourceMap start(String path, String text) {
        SourceEntry entry = new SourceEntry(new SourceMap.Source(path, text), null, false);
        return new SourceMap(List.of(entry), List.of(), null, Map.of());
    }

    /** Whether the map came from {@link #start}, so that each position maps to itself. */
    public static boolean isUnchanged(SourceMap map) {
        return map.isUnchanged();
    }

    /** Returns the same map, with each source's path or text corrected. */
    public static SourceMap withSources(SourceMap map, UnaryOperator<SourceMap.Source> change) {
        List<SourceEntry> changed = map.sources.stream()
                .map(entry -> entry.with(change.apply(entry.source())))
                .toList();
        return new SourceMap(changed, map.names, map.mappings, map.otherFields);
    }

    /** Returns the id that ties the map to its file in an error tracker, or null if it has none. */
    public static @Nullable String debugId(SourceMap map) {
        return map.otherFields.get("debugId") instanceof String id && id.matches("[\\w-]+") ? id : null;
    }

    /** Writes what {@link SourceMap#toJson} returns, as UTF-8 and in bounded memory. The stream stays open. */
    public static void write(SourceMap map, String folder, String file, OutputStream out) throws IOException {
        Writer json = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1024);
        MapJson.write(map, folder, file, json);
        json.flush();
    }
}
