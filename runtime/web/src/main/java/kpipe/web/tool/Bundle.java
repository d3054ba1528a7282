package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import kpipe.Internal;
import kpipe.Json;
import kpipe.KpipeException;
import kpipe.Urls;
import kpipe.file.AttributeKey;
import kpipe.file.Contents;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.FileStep;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;

/** Bundles one entry point. The styles that a script imports travel with it, and become a file of their own after. */
@Internal
public record Bundle(EsbuildSettings options) implements FileStep {
    /** The text, then the map if there is one. As plain values, a cached task can keep them. */
    private static final AttributeKey<List<String>> STYLES = AttributeKey.of("kpipe.bundle.styles", List.class);

    private static final List<String> INLINED =
            List.of("png", "jpg", "jpeg", "gif", "svg", "webp", "avif", "woff", "woff2", "ttf", "otf", "eot");

    /** In the order in which esbuild tries them. */
    private static final List<String> TRIED = List.of(".tsx", ".ts", ".jsx", ".js", ".css", ".json");

    private static final AtomicInteger BUILDS = new AtomicInteger();

    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException, InterruptedException {
        String loader = Esbuild.loader(file);
        if (loader == null) return file;
        String root = context.root();
        String folder = SlashPath.parent(SlashPath.resolve(context.disk().projectRoot(), file.origin()));
        String output = SlashPath.child(folder, "kpipe-bundle." + (loader.equals("css") ? "css" : "js"));
        List<String> flags = new ArrayList<>(List.of("--bundle", "--metafile", "--outfile=" + output));
        for (String extension : INLINED) flags.add("--loader:." + extension + "=dataurl");
        if (file.getSourceMap() != null) flags.add("--sourcemap=external");
        Map<String, Object> request = Json.object(
                "command",
                "build",
                "key",
                BUILDS.incrementAndGet(),
                "write",
                false,
                "absWorkingDir",
                root,
                "nodePaths",
                List.of(),
                "context",
                false);
        String entry = SlashPath.child(folder, file.getName());
        byte[] text = file.text().getBytes(UTF_8);
        // From the disk where that is the same, so that a module which imports the entry point back does not get a
        // twin.
        boolean onDisk = context.exists(entry) && Arrays.equals(context.readBytes(entry), text);
        request.put("entries", onDisk ? List.of(List.of("", entry)) : List.of());
        if (!onDisk) {
            request.putAll(Map.of("stdinContents", text, "stdinResolveDir", folder));
            flags.addAll(List.of("--loader=" + loader, "--sourcefile=" + file.getName()));
        }
        request.put("flags", options.after(flags));
        Esbuild esbuild = Esbuild.of(context);
        Instant start = Instant.now();
        Map<?, ?> answer = esbuild.request(request);
        for (String path : record(answer, folder, start, context))
            if (!path.equals(entry)) Loaded.checkUtf8(path, context);
        Esbuild.report(answer, context);
        Map<String, String> made = new HashMap<>();
        for (Object each : Esbuild.list(answer.get("outputFiles"))) {
            if (each instanceof Map<?, ?> part)
                made.put(
                        SlashPath.name(String.valueOf(part.get("path")).replace('\\', '/')),
                        String.valueOf(part.get("contents")));
        }
        return assemble(file, SlashPath.name(output), made, entry);
    }

    public static void emitWithStyles(PipeFile file, Emitter<PipeFile> out) {
        List<String> styles = file.getAttributes().get(STYLES);
        out.emit(styles == null ? file : file.withAttribute(STYLES, List.of()));
        if (styles == null || styles.isEmpty()) return;
        PipeFile sheet = file.sibling(
                file.withExtension("css").getRelative(),
                Contents.wrap(styles.get(0).getBytes(UTF_8)));
        String target = file.getAttributes().get(Esbuild.TARGET);
        if (target != null) sheet = sheet.withAttribute(Esbuild.TARGET, target);
        out.emit(
                styles.size() < 2
                        ? sheet
                        : sheet.withSourceMap(SourceMap.parse(styles.get(1), SlashPath.parent(file.location()))));
    }

    private PipeFile assemble(PipeFile file, String name, Map<String, String> made, String entry) {
        String folder = SlashPath.parent(entry);
        String code = made.remove(name);
        String json = made.remove(name + ".map");
        String styles = made.remove("kpipe-bundle.css");
        String stylesJson = made.remove("kpipe-bundle.css.map");
        if (code == null || !made.isEmpty())
            throw new KpipeException(
                    "the bundle would need more files beside it: " + new TreeSet<>(made.keySet()),
                    "load such imports as dataurl, or mark them as external");
        SourceMap map = json == null
                ? null
                : decoded(SourceMap.parse(json, folder))
                        .through(source -> source.path().equals(entry) ? file.getSourceMap() : null);
        PipeFile result = Esbuild.compiled(file, code, map, options.target());
        if (styles == null) return result;
        return result.withAttribute(
                STYLES,
                stylesJson == null
                        ? List.of(styles)
                        : List.of(
                                styles,
                                decoded(SourceMap.parse(stylesJson, folder))
                                        .toJson(SlashPath.parent(result.location()), "")));
    }

    /** esbuild spells sources as URLs. */
    private static SourceMap decoded(SourceMap map) {
        return map.withSources(source -> new SourceMap.Source(
                new File(source.path()).exists() ? source.path() : Urls.decode(source.path()), source.text()));
    }

    /**
     * Records what was loaded, the settings that steered that, and the files that would be chosen first if they existed.
     * Returns the first of these.
     */
    private static Set<String> record(Map<?, ?> answer, String entryFolder, Instant start, Context context) {
        String root = context.root();
        Set<String> paths = new TreeSet<>();
        Set<String> loaded = new TreeSet<>();
        Set<String> folders = new HashSet<>(Set.of(entryFolder));
        if (answer.get("metafile") instanceof String json
                && !json.isEmpty()
                && Json.parse(json) instanceof Map<?, ?> meta
                && meta.get("inputs") instanceof Map<?, ?> inputs) {
            inputs.forEach((name, input) -> {
                String path = SlashPath.resolve(root, name.toString());
                paths.add(path);
                loaded.add(path);
                folders.add(SlashPath.parent(path));
                for (Object each : Esbuild.list(((Map<?, ?>) input).get("imports"))) {
                    if (each instanceof Map<?, ?> link && link.get("original") instanceof String written)
                        addRivals(SlashPath.parent(path), written, root, paths);
                }
            });
        }
        for (Object error : Esbuild.list(answer.get("errors"))) {
            String path = ((Map<?, ?>) error).get("location") instanceof Map<?, ?> at
                    ? SlashPath.resolve(root, String.valueOf(at.get("file")))
                    : SlashPath.child(entryFolder, "package.json");
            paths.add(path);
            loaded.add(path);
            Loaded.watchBelow(SlashPath.parent(path), context);
        }
        for (String folder : folders) {
            for (String above = folder;
                    above.equals(folder) || SlashPath.isAtOrBelow(context.disk().projectRoot(), above);
                    above = SlashPath.parent(above)) {
                for (String settings : List.of("package.json", "tsconfig.json", "jsconfig.json"))
                    paths.add(SlashPath.child(above, settings));
                if (above.equals(SlashPath.parent(above))) break;
            }
        }
        for (String path : paths) context.readByTool(path, start);
        return loaded;
    }

    private static void addRivals(String folder, String written, String root, Set<String> paths) {
        if (folder.contains("/node_modules/")) return;
        if (written.startsWith(".")) {
            String stem = SlashPath.resolve(folder, written);
            if (new File(stem).isFile()) return;
            paths.add(stem);
            for (String ending : TRIED) paths.addAll(List.of(stem + ending, stem + "/index" + ending));
        } else if (written.matches("[@\\w].*") && !Urls.hasScheme(written)) {
            String name = written.replaceFirst("^((@[^/]+/)?[^/]+).*", "$1");
            for (String above = folder; SlashPath.isBelow(root, above); above = SlashPath.parent(above))
                paths.add(above + "/node_modules/" + name + "/package.json");
        }
    }
}
