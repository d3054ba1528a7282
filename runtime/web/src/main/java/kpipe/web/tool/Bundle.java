package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.codec.Urls;
import kpipe.file.AttributeKey;
import kpipe.file.Blob;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;

/** Bundles one entry point. The styles that a script imports travel with it, and become a file of their own after. */
@Internal
public record Bundle(EsbuildSettings options) implements FileStep {
    /** The text, then the map if there is one. As plain values, a cached task can keep them. */
    private static final AttributeKey<List<String>> STYLES = AttributeKey.of("kpipe.bundle.styles", List.class);

    private static final List<String> INLINED =
            List.of("png", "jpg", "jpeg", "gif", "svg", "webp", "avif", "woff", "woff2", "ttf", "otf", "eot");

    private static final AtomicInteger BUILDS = new AtomicInteger();

    @Override
    public PipeFile apply(PipeFile file, Context context) throws IOException, InterruptedException {
        String loader = Esbuild.loader(file);
        if (loader == null) return file;
        String root = TaskScope.of(context).root();
        String folder =
                SlashPath.parent(SlashPath.resolve(TaskScope.of(context).disk().projectRoot(), file.getOriginPath()));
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
        List<String> allFlags = options.after(flags);
        request.put("flags", allFlags);
        Esbuild esbuild = Esbuild.of(context);
        Instant start = Instant.now();
        Map<?, ?> answer = esbuild.request(request);
        BundleReads reads = new BundleReads(context, entry, allFlags, start);
        List<?> errors = Esbuild.list(answer.get("errors"));
        if (errors.isEmpty()) reads.succeeded(String.valueOf(answer.get("metafile")));
        else reads.failed(esbuild.importsOf(request), errors);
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
                file.withExtension("css").getRelative(), Blob.wrap(styles.get(0).getBytes(UTF_8)));
        String target = file.getAttributes().get(Esbuild.TARGET);
        if (target != null) sheet = sheet.withAttribute(Esbuild.TARGET, target);
        out.emit(
                styles.size() < 2
                        ? sheet
                        : sheet.withSourceMap(
                                SourceMap.parse(styles.get(1), SlashPath.parent(FileFields.location(file)))));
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
                                        .toJson(SlashPath.parent(FileFields.location(result)), "")));
    }

    /** esbuild spells sources as URLs. */
    private static SourceMap decoded(SourceMap map) {
        return kpipe.sourcemap.SourceMaps.withSources(
                map,
                source -> new SourceMap.Source(
                        new File(source.path()).exists() ? source.path() : Urls.decode(source.path()), source.text()));
    }
}
