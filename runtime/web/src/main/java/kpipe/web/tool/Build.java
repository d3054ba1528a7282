package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.SourceMaps;
import org.jspecify.annotations.Nullable;

/** One build of esbuild. Its entry points come from the flow, and all that they import comes from the disk. */
final class Build {
    private static final List<String> INLINED =
            List.of("png", "jpg", "jpeg", "gif", "svg", "webp", "avif", "woff", "woff2", "ttf", "otf", "eot");

    private final Context context;
    private final String root;

    /** Nothing is written there. */
    private final String outputFolder;

    /** By their paths on the disk, where each lies beside the file that it came from. */
    private final Map<String, PipeFile> entries = new LinkedHashMap<>();

    /** The texts of the entry points that differ from what lies on the disk, and the paths at which nothing does. */
    private final Map<String, byte[]> edited = new HashMap<>();

    private final Set<String> missing = new HashSet<>();
    private final List<String> flags;
    private final Map<String, String> outputs = new TreeMap<>();

    Build(List<PipeFile> files, List<String> ownFlags, EsbuildSettings settings, Context context) {
        this.context = context;
        root = TaskScope.of(context).root();
        outputFolder = SlashPath.child(root, "kpipe-bundle");
        for (PipeFile file : files) addEntry(file);
        List<String> own = new ArrayList<>(List.of("--bundle", "--metafile", "--outdir=" + outputFolder));
        for (String extension : INLINED) own.add("--loader:." + extension + "=dataurl");
        if (files.stream().anyMatch(file -> file.getSourceMap() != null)) own.add("--sourcemap=external");
        own.addAll(ownFlags);
        flags = settings.after(own);
    }

    /** Returns the path of an entry point's output, to which esbuild adds {@code .js} or {@code .css}. */
    static String nameOf(PipeFile entry) {
        return entry.withExtension("").getRelative().replace("../", "");
    }

    static String outputOf(PipeFile entry) {
        return nameOf(entry) + ("css".equals(Esbuild.loader(entry)) ? ".css" : ".js");
    }

    /** Runs the build and records its reads. Returns the paths of its outputs, without those of their maps. */
    List<String> run() throws IOException, InterruptedException {
        List<List<String>> points = new ArrayList<>();
        entries.forEach((path, file) -> points.add(List.of(nameOf(file), path)));
        Map<String, Object> request = Json.object(
                "command", "build", "entries", points, "flags", flags, "write", false, "absWorkingDir", root);
        request.putAll(Map.of("nodePaths", List.of(), "context", false));
        Esbuild esbuild = Esbuild.of(context);
        Instant start = Instant.now();
        Map<?, ?> answer = esbuild.build(request, "^/|^[A-Za-z]:", loadFilter(), this::answer);
        BundleReads reads = new BundleReads(context, entries.keySet(), flags, start);
        List<?> errors = Esbuild.list(answer.get("errors"));
        if (errors.isEmpty()) reads.succeeded(String.valueOf(answer.get("metafile")));
        else reads.failed(importsOf(request, esbuild), errors);
        Esbuild.report(answer, context);
        for (Object each : Esbuild.list(answer.get("outputFiles"))) {
            Map<?, ?> file = (Map<?, ?>) each;
            outputs.put(SlashPath.relative(outputFolder, pathOf(file)), String.valueOf(file.get("contents")));
        }
        return outputs.keySet().stream().filter(path -> !path.endsWith(".map")).toList();
    }

    String text(String output) {
        return requireNonNull(outputs.get(output));
    }

    /** Returns the map of an output, led on through those that the entry points had. */
    @Nullable
    SourceMap map(String output) {
        String json = outputs.get(output + ".map");
        if (json == null) return null;
        SourceMap map = SourceMap.parse(json, SlashPath.parent(SlashPath.resolve(outputFolder, output)));
        Map<String, SourceMap> earlier = new HashMap<>();
        entries.forEach((path, entry) -> {
            SourceMap own = entry.getSourceMap();
            boolean addsNothing = own == null
                    || (SourceMaps.isUnchanged(own)
                            && own.getSources().get(0).path().equals(path));
            if (!addsNothing) earlier.put(path, requireNonNull(own));
        });
        return earlier.isEmpty() ? map : map.through(source -> earlier.get(source.path()));
    }

    @Nullable
    String target() {
        return EsbuildSettings.targetOf(flags);
    }

    private void addEntry(PipeFile file) {
        String origin = SlashPath.resolve(TaskScope.of(context).disk().projectRoot(), file.getOriginPath());
        String path = SlashPath.child(SlashPath.parent(origin), file.getName());
        boolean exists = context.exists(path);
        // esbuild knows a file by its real path, and must find an edited entry point under that.
        if (exists) path = realPath(path);
        if (entries.put(path, file) != null)
            throw new KpipeException(file.getOriginPath() + " is an entry point twice", "rename one of the two first");
        byte[] text = file.text().getBytes(UTF_8);
        if (!exists) missing.add(path);
        if (!exists || !Arrays.equals(context.readBytes(path), text)) edited.put(path, text);
    }

    private static String realPath(String path) {
        try {
            return SlashPath.of(Path.of(path).toRealPath());
        } catch (IOException gone) {
            return path;
        }
    }

    /** Matches the names of the edited entry points, so that esbuild asks about few other files. */
    private @Nullable String loadFilter() {
        List<String> names = new ArrayList<>();
        for (String path : edited.keySet()) names.add("\\Q" + SlashPath.name(path) + "\\E$");
        return names.isEmpty() ? null : String.join("|", names);
    }

    /** Answers esbuild's question about a path. An empty answer leaves the matter to esbuild. */
    private Map<String, Object> answer(Map<?, ?> question) {
        if (isSiteUrl(question)) return Json.object("path", question.get("path"), "external", true);
        if ("entry-point".equals(question.get("kind")) && missing.contains(pathOf(question)))
            return Json.object("path", Path.of(pathOf(question)).toString(), "namespace", "file");
        String path = "on-load".equals(question.get("command")) ? pathOf(question) : "";
        byte[] text = edited.get(path);
        return text == null
                ? Map.of()
                : Json.object("contents", text, "loader", "default", "resolveDir", SlashPath.parent(path));
    }

    /** In a sheet, a path that starts with a slash is one on the site, and not on the disk. */
    static boolean isSiteUrl(Map<?, ?> link) {
        return ("url-token".equals(link.get("kind")) || "import-rule".equals(link.get("kind")))
                && String.valueOf(link.get("path")).startsWith("/");
    }

    /** A build that failed has no metafile, so it is run again to hear of each import that it resolves. */
    private List<Map<?, ?>> importsOf(Map<String, Object> request, Esbuild esbuild) throws InterruptedException {
        List<Map<?, ?>> imports = Collections.synchronizedList(new ArrayList<>());
        esbuild.build(request, ".*", loadFilter(), question -> {
            if ("on-resolve".equals(question.get("command")) && !isSiteUrl(question)) imports.add(question);
            return answer(question);
        });
        return imports;
    }

    private static String pathOf(Map<?, ?> message) {
        return SlashPath.of(Path.of(String.valueOf(message.get("path"))));
    }
}
