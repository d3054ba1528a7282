package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import kpipe.BytesIn;
import kpipe.BytesOut;
import kpipe.Excerpt;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.Urls;
import kpipe.file.Contents;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;
import org.jspecify.annotations.Nullable;

/** Compiles one sheet. The numbers are those of the fields in Sass's {@code embedded_sass.proto}. */
@Internal
public record Sass(SassSettings options) implements FileStep {
    private static final List<String> ENDINGS = List.of(".scss", ".sass");

    @Override
    public @Nullable PipeFile apply(PipeFile file, Context context) throws IOException, InterruptedException {
        if (!file.hasContents() || !file.getExtension().matches("s[ac]ss")) return file;
        if (file.getName().startsWith("_")) return null;
        String path = context.owner() == null
                ? file.location()
                : SlashPath.resolve(context.disk().projectRoot(), file.origin());
        List<String> loadPaths = options.loadPaths().stream()
                .map(folder -> SlashPath.resolve(context.root(), folder))
                .toList();
        SassCompiler compiler = SassCompiler.of(context);
        Instant start = Instant.now();
        List<BytesIn.Message> log = new ArrayList<>();
        BytesIn.Message response = compiler.compile(request(file, path, loadPaths), log);
        List<String> loaded = response.texts(4).stream()
                .filter(url -> url.startsWith("file://"))
                .map(Urls::toPath)
                .toList();
        if (context.owner() != null)
            for (String read : withRivals(loaded, loadPaths)) if (!read.equals(path)) context.readByTool(read, start);
        for (BytesIn.Message event : log)
            context.warn(describe(event.text(3), event.message(4), context).split("\n", 2)[0]);
        if (response.has(3)) {
            Loaded.watchBelow(SlashPath.parent(path), context);
            String culprit = response.message(3).message(2).text(4);
            if (culprit.startsWith("file://") && !Urls.toPath(culprit).equals(path)) {
                if (context.owner() != null) context.readByTool(Urls.toPath(culprit), start);
                Loaded.checkUtf8(Urls.toPath(culprit), context);
            }
            throw new KpipeException(
                    describe(response.message(3).text(1), response.message(3).message(2), context));
        }
        String css = response.message(2).text(1);
        SourceMap earlier = file.getSourceMap();
        SourceMap map = earlier == null
                ? null
                : SourceMap.parse(response.message(2).text(2), context.root())
                        .through(source -> source.path().equals(path) ? earlier : null);
        return file.withContents(Contents.wrap((css.isEmpty() ? css : css + "\n").getBytes(UTF_8)))
                .withSourceMap(map)
                .withExtension("css");
    }

    private BytesOut request(PipeFile file, String path, List<String> loadPaths) {
        BytesOut input = new BytesOut()
                .field(1, file.text())
                .field(2, Path.of(path).toUri().toString())
                .field(3, file.getExtension().equals("sass") ? 1 : 0)
                .field(4, new BytesOut().field(1, SlashPath.parent(path)));
        BytesOut request = new BytesOut()
                .field(2, input)
                .field(4, options.compressed() ? 1 : 0)
                .field(5, file.getSourceMap() != null ? 1 : 0);
        for (String folder : loadPaths) request.field(6, new BytesOut().field(1, folder));
        // Quiet dependencies, sources in the map, and @charset where it is needed.
        return request.field(11, options.quietDeps() ? 1 : 0).field(12, 1).field(13, 1);
    }

    /** The loaded files, and those that would be loaded in their place, or clash with them, if they existed. */
    private static Set<String> withRivals(List<String> loaded, List<String> loadPaths) {
        Set<String> earlierFolders = new LinkedHashSet<>();
        for (String path : loaded)
            if (loadPaths.stream().noneMatch(folder -> SlashPath.isBelow(folder, path)))
                earlierFolders.add(SlashPath.parent(path));
        earlierFolders.addAll(loadPaths);
        Set<String> paths = new TreeSet<>(loaded);
        for (String path : loaded) {
            String stem = path.replaceFirst("(/_?index)?\\.\\w+$", "").replaceFirst("/_([^/]*)$", "/$1");
            if (!path.contains("/node_modules/")) addForms(stem, paths);
            for (String home : loadPaths) {
                if (SlashPath.isBelow(home, stem))
                    for (String folder : earlierFolders)
                        addForms(SlashPath.resolve(folder, SlashPath.relative(home, stem)), paths);
            }
        }
        return paths;
    }

    /** Plain CSS is left out: Sass takes it last, and the sheet's own output may lie there. */
    private static void addForms(String stem, Set<String> paths) {
        for (String ending : ENDINGS)
            paths.addAll(List.of(
                    stem + ending,
                    SlashPath.child(SlashPath.parent(stem), "_" + SlashPath.name(stem) + ending),
                    stem + "/_index" + ending));
    }

    private static String describe(String message, BytesIn.Message span, Context context) throws IOException {
        if (!span.text(4).startsWith("file://")) return message;
        String file = SlashPath.relative(context.root(), Urls.toPath(span.text(4)));
        return Excerpt.of(
                file, (int) span.message(2).number(2) + 1, (int) span.message(2).number(3), span.text(5), message);
    }
}
