package kpipe.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.error.AttributeNotFoundException;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.escaper.SafeString;
import io.pebbletemplates.pebble.loader.Loader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import kpipe.KpipeException;
import kpipe.data.Data;
import kpipe.file.Blob;
import kpipe.file.Encoding;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** Each file gets an engine of its own, so that each layout that it uses is one of its recorded reads. */
record Template(String layout, Map<String, @Nullable Object> values) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException {
        if (!file.isText()) return file;
        Map<String, @Nullable Object> all = new HashMap<>();
        values.forEach((name, value) -> all.put(name, plain(value)));
        all.putIfAbsent("path", file.getRelative());
        all.putIfAbsent("root", "../".repeat((int)
                        file.getRelative().chars().filter(c -> c == '/').count()));
        all.putAll(Objects.requireNonNullElse(file.getAttributes().get(Web.FRONT_MATTER), Map.of()));
        all.put("content", new SafeString(file.text()));
        PebbleEngine engine = new PebbleEngine.Builder()
                .loader(new Layouts(context))
                .extension(new DateFilter())
                .strictVariables(true)
                .newLineTrimming(false)
                .defaultLocale(Locale.ROOT)
                .build();
        StringWriter page = new StringWriter();
        try {
            engine.getTemplate(layout).evaluate(page, all);
        } catch (PebbleException e) {
            String place = e.getFileName() == null ? layout : e.getFileName() + ":" + e.getLineNumber();
            throw new KpipeException(
                    place + ": " + e.getPebbleMessage(),
                    e instanceof AttributeNotFoundException
                            ? "for a value that may be missing, write {{ name | default('') }}"
                            : null,
                    e);
        }
        return file.withSourceMap(null).withContents(Blob.wrap(page.toString().getBytes(UTF_8)));
    }

    /** Turns the {@link Data} in a value into the maps and lists that a layout can look into. */
    private static @Nullable Object plain(@Nullable Object value) {
        if (value instanceof Data data) return data.toPlain();
        if (!holdsData(value)) return value;
        if (value instanceof Collection<?> list)
            return list.stream().map(Template::plain).toList();
        Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) map.forEach((key, each) -> entries.put(key, plain(each)));
        return entries;
    }

    private static boolean holdsData(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) return holdsData(map.values());
        return value instanceof Collection<?> list
                ? list.stream().anyMatch(Template::holdsData)
                : value instanceof Data;
    }

    /** A layout names another by its path from its own folder. */
    private record Layouts(Context context) implements Loader<String> {
        @Override
        public Reader getReader(String path) {
            return new StringReader(Encoding.decode(context.readBytes(path), null, () -> path, null));
        }

        @Override
        public String resolveRelativePath(String path, String from) {
            return SlashPath.relative(
                    TaskScope.of(context).root(),
                    SlashPath.resolve(
                            SlashPath.parent(
                                    SlashPath.resolve(TaskScope.of(context).root(), from)),
                            path));
        }

        @Override
        public String createCacheKey(String path) {
            return path;
        }

        @Override
        public boolean resourceExists(String path) {
            return context.exists(path);
        }

        @Override
        public void setCharset(String charset) {}

        @Override
        public void setPrefix(String prefix) {}

        @Override
        public void setSuffix(String suffix) {}
    }
}
