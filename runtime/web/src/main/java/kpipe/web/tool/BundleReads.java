package kpipe.web.tool;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.codec.Urls;
import kpipe.disk.Access;
import kpipe.disk.Probes;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;
import kpipe.syntax.MapComment;
import org.jspecify.annotations.Nullable;

/** Records what esbuild read for one bundle, whether or not the build succeeded. */
final class BundleReads {
    private static final Pattern MISSING_PATTERN = Pattern.compile("Could not resolve \\w+\\(\"(\\..*\\*.*)\"\\)");

    private final Context context;
    private final Instant start;
    private final Set<String> entries;
    private final boolean followsMaps;
    private final Probes probes;
    private final ImportSearch search;

    /** Takes the paths of the entry points, the flags of the build, and the time at which it began. */
    BundleReads(Context context, Set<String> entries, List<String> flags, Instant start) {
        this.context = context;
        this.start = start;
        this.entries = entries;
        this.followsMaps = flags.stream().anyMatch(flag -> flag.startsWith("--sourcemap"));
        this.probes = new Probes(TaskScope.of(context).disk(), start.toEpochMilli());
        this.search = new ImportSearch(context, probes, flags, start);
        for (String entry : entries) search.enter(SlashPath.parent(entry));
    }

    /** Takes the metafile of a build that succeeded. */
    void succeeded(String metafile) throws IOException {
        if (!(Json.parse(metafile) instanceof Map<?, ?> meta && meta.get("inputs") instanceof Map<?, ?> inputs)) return;
        for (Map.Entry<?, ?> input : inputs.entrySet()) {
            String name = input.getKey().toString();
            if (name.startsWith("<") || name.startsWith("(disabled):")) continue;
            String path = fileOf(name);
            String folder = SlashPath.parent(path);
            search.enter(folder);
            loaded(path);
            for (Object each : Esbuild.list(((Map<?, ?>) input.getValue()).get("imports"))) {
                Map<?, ?> link = (Map<?, ?>) each;
                if (Build.isSiteUrl(link)) continue;
                // An import that is optional and missing, or has a wildcard, is listed as an external one.
                if (link.get("original") instanceof String written) search.search(folder, written);
                else if (link.get("path") instanceof String written && !Urls.hasScheme(written))
                    imported(folder, written);
            }
        }
    }

    /** A build that failed has no metafile, so this takes what its plugins were asked, and its errors. */
    void failed(List<Map<?, ?>> imports, List<?> errors) throws IOException {
        for (Map<?, ?> each : imports) {
            if (each.get("resolveDir") instanceof String folder
                    && !folder.isEmpty()
                    && each.get("path") instanceof String written)
                search.search(SlashPath.of(Path.of(folder)), written);
        }
        for (Object error : errors) {
            if (!(((Map<?, ?>) error).get("location") instanceof Map<?, ?> at)) continue;
            String path = fileOf(String.valueOf(at.get("file")));
            Matcher pattern = MISSING_PATTERN.matcher(String.valueOf(((Map<?, ?>) error).get("text")));
            if (pattern.matches()) search.searchPattern(SlashPath.parent(path), pattern.group(1));
            context.readByTool(path, start);
            if (!entries.contains(path)) textOf(path);
        }
        for (String path : search.found()) context.readByTool(path, start);
    }

    private void imported(String folder, String written) {
        if (written.startsWith(".") && written.contains("*")) search.searchPattern(folder, written);
        else search.search(folder, written);
    }

    private void loaded(String path) throws IOException {
        boolean isThere = probes.follow(path) != null;
        if (!isThere && !entries.contains(path))
            TaskScope.of(context)
                    .disk()
                    .note(new Access.Doubt("it bundled "
                            + TaskScope.of(context).disk().display(path) + ", which is gone or is its own old output"));
        if (!isThere) return;
        context.readByTool(path, start);
        String text = entries.contains(path) ? null : textOf(path);
        MapComment comment = followsMaps && text != null ? MapComment.find(text) : null;
        if (comment != null) loadedMap(comment, SlashPath.parent(path));
    }

    /** esbuild reads the map that a file names, and each source that the map does not hold. */
    private void loadedMap(MapComment comment, String folder) {
        try {
            String json = comment.inlineJson();
            String path = json != null
                    ? null
                    : SlashPath.resolve(folder, Urls.decode(comment.url().replaceFirst("[?#].*", "")));
            if (path != null) context.readByTool(path, start);
            SourceMap map = path == null
                    ? SourceMap.parse(requireNonNull(json), folder)
                    : SourceMap.parse(Files.readString(Path.of(path)), SlashPath.parent(path));
            for (SourceMap.Source source : map.getSources())
                if (source.text() == null) context.readByTool(source.path(), start);
        } catch (IOException | InvalidPathException | KpipeException noMap) {
            // esbuild has done without it too.
        }
    }

    /** A name in a metafile may go on after the file's: with a query, import attributes, or a path inside Yarn's zip. */
    private String fileOf(String name) {
        String path = SlashPath.resolve(TaskScope.of(context).root(), name);
        Matcher end = Pattern.compile("[?#]| with \\{|(?<=\\.zip)/").matcher(path);
        while (!new File(path).isFile() && end.find()) {
            String shorter = path.substring(0, end.start());
            if (new File(shorter).isFile()) return shorter;
        }
        return path;
    }

    /** Null unless the file is text. esbuild takes any bytes for UTF-8 without a word, so this checks that they are. */
    private @Nullable String textOf(String path) throws IOException {
        if (!path.matches("(?s).*\\.([mc]?[jt]sx?|json|txt|css)") || !new File(path).isFile()) return null;
        byte[] bytes = Files.readAllBytes(Path.of(path));
        String text = new String(bytes, UTF_8);
        if (Arrays.equals(text.getBytes(UTF_8), bytes)) return text;
        String fault = SlashPath.relative(TaskScope.of(context).root(), path)
                + " is not valid UTF-8, which all that is imported must be";
        // A package is not the user's to mend, and the bytes are mostly in a comment.
        if (!path.contains("/node_modules/")) throw new KpipeException(fault, "save it as UTF-8");
        context.warn(fault);
        return text;
    }
}
