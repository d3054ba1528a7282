package kpipe.web.rev;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.codec.Sha256;
import kpipe.codec.Urls;
import kpipe.file.Blob;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.TaskScope;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import kpipe.sourcemap.SourceMap;
import kpipe.step.Gathering;
import kpipe.syntax.MapComment;
import org.jspecify.annotations.Nullable;

/** One run of {@code rev}. A file is named after those that it refers to, so its hash covers their names. */
@Internal
public final class Revisions extends Gathering {
    private static final int HASH_LENGTH = 10;

    /** Where the extension of a path stands in a text, and the file that the path leads to. */
    private record Link(int start, int end, String target) {}

    private final @Nullable String manifest;
    private final GlobList kept;
    private final Map<String, PipeFile> files = new LinkedHashMap<>();
    private final Map<String, List<Link>> links = new HashMap<>();

    /** For each file that is renamed, what goes before its extension. */
    private final Map<String, String> hashes = new HashMap<>();

    public Revisions(Context context, @Nullable String manifest, List<String> keep) {
        super(context);

        this.manifest = manifest;
        this.kept = GlobList.onFlow(
                Stream.concat(Stream.of("*.{html,htm}"), keep.stream()).toList(),
                TaskScope.of(context).root(),
                true,
                false);
    }

    @Override
    protected void onAll(List<PipeFile> all, Emitter<PipeFile> out) {
        for (PipeFile file : all) {
            PipeFile twin = file.hasContents() ? files.put(file.getRelative(), file) : null;
            if (twin != null)
                throw new KpipeException(
                        "both " + twin.getOriginPath() + " and " + file.getOriginPath() + " have the relative path "
                                + file.getRelative(),
                        "give src a base that keeps them apart");
        }
        Set<String> open = new LinkedHashSet<>();
        files.forEach((path, file) -> {
            links.put(path, findLinks(SpillBuffer.take(file)));
            // A name with no extension, such as CNAME, is one that something outside the site asks for.
            if (!file.getExtension().isEmpty()
                    && !kept.matches(FileFields.location(file), false)
                    && describedBy(path) == null) open.add(path);
        });
        hashLeavesFirst(open);
        Map<String, String> renamed = new TreeMap<>();
        for (PipeFile file : all) {
            String path = file.getRelative();
            if (file.hasContents() && !newPath(path).equals(path)) renamed.put(path, newPath(path));
            out.emit(file.hasContents() ? withMapLinks(rewritten(path), path).withRelative(newPath(path)) : file);
        }
        if (manifest == null || files.isEmpty()) return;
        if (files.containsKey(manifest) && !renamed.containsKey(manifest))
            throw new KpipeException(manifest + " is in the flow already", "give the manifest another name");
        StringJoiner json = new StringJoiner(",\n", "{\n", "\n}\n").setEmptyValue("{}\n");
        renamed.forEach((before, after) -> json.add("  " + Json.write(before) + ": " + Json.write(after)));
        out.emit(all.get(0).sibling(manifest, Blob.wrap(json.toString().getBytes(UTF_8))));
    }

    private void hashLeavesFirst(Set<String> open) {
        for (int before = -1; open.size() != before; ) {
            before = open.size();
            for (String path : List.copyOf(open)) {
                if (linksOf(path).stream().anyMatch(link -> open.contains(link.target()))) continue;
                hashes.put(path, Blob.of(rewritten(path)).digest().substring(0, HASH_LENGTH));
                open.remove(path);
            }
        }
        // What is left is in or above a cycle, and cannot hold its own name. Its hash covers all that it leads to.
        Map<String, String> digests = new HashMap<>();
        for (String path : open) digests.put(path, Blob.of(rewritten(path)).digest());
        for (String path : open) {
            List<String> reached = new ArrayList<>(List.of(path));
            Set<String> seen = new HashSet<>(reached);
            for (int i = 0; i < reached.size(); i++) {
                for (Link link : linksOf(reached.get(i)))
                    if (open.contains(link.target()) && seen.add(link.target())) reached.add(link.target());
            }
            hashes.put(
                    path,
                    Sha256.of(reached.stream().map(digests::get).toList().toString())
                            .substring(0, HASH_LENGTH));
        }
    }

    private List<Link> findLinks(PipeFile file) {
        Failures.stopIfCancelled();
        if (!References.canHoldAny(file.getExtension()) || !file.isText()) return List.of();
        String text = file.text();
        List<Link> found = new ArrayList<>();
        for (References.Reference reference : References.in(text, file.getExtension())) {
            String written = reference.url();
            int dot = text.lastIndexOf('.', reference.end() - 1);
            if (written.indexOf('\0') >= 0 || written.startsWith("//") || Urls.hasScheme(written)) continue;
            String target = resolve(file.getRelative(), written);
            // A script's paths often start at the page that loads it.
            if (!files.containsKey(target) && reference.inScript() && !written.startsWith("."))
                target = resolve("index.html", written);
            boolean overlaps = !found.isEmpty() && found.get(found.size() - 1).end() > reference.start();
            if (files.containsKey(target) && !overlaps) found.add(new Link(dot, reference.end(), target));
        }
        return found;
    }

    /** With the hashes that are known so far. */
    private PipeFile rewritten(String path) {
        PipeFile file = SpillBuffer.take(Objects.requireNonNull(files.get(path)));
        if (linksOf(path).isEmpty()) return file;
        TextChanges changes = new TextChanges(file);
        for (Link link : linksOf(path)) {
            String hash = hashes.get(link.target());
            if (hash != null) changes.replace(link.start(), link.start() + 1, "-" + hash + ".");
        }
        return changes.apply();
    }

    /** A map that is a file of the flow follows the file that it describes, and the two keep pointing at each other. */
    private PipeFile withMapLinks(PipeFile file, String path) {
        String described = describedBy(path);
        if (described != null) return withMapOf(described, file);
        MapComment comment =
                MapComment.suits(file.getExtension()) && file.isText() ? MapComment.find(file.text()) : null;
        String map = comment == null ? "" : resolve(path, comment.url());
        if (comment == null || !files.containsKey(map)) return file;
        String folder = comment.url().substring(0, comment.url().lastIndexOf('/') + 1);
        return file.withText(MapComment.opening(file.text(), file.getExtension(), null)
                        + folder
                        + Urls.encode(SlashPath.name("/" + newPath(map)))
                        + MapComment.closing(file.text(), file.getExtension()))
                .withSourceMap(file.getSourceMap());
    }

    /** Rewritten references move what follows them, so the map is put through the same changes. */
    private PipeFile withMapOf(String described, PipeFile mapFile) {
        String folder = SlashPath.parent(FileFields.location(mapFile));
        PipeFile original = Objects.requireNonNull(files.get(described));
        files.put(described, original.withSourceMap(SourceMap.parse(mapFile.text(), folder)));
        SourceMap map = Objects.requireNonNull(rewritten(described).getSourceMap());
        files.put(described, original);
        return mapFile.withText(map.toJson(folder, SlashPath.name("/" + newPath(described))));
    }

    private String newPath(String path) {
        String described = describedBy(path);
        if (described != null) return newPath(described) + ".map";
        String hash = hashes.get(path);
        int dot = path.lastIndexOf('.');
        return hash == null ? path : path.substring(0, dot) + "-" + hash + path.substring(dot);
    }

    private @Nullable String describedBy(String path) {
        String stem = path.endsWith(".map") ? path.substring(0, path.length() - ".map".length()) : "";
        return files.containsKey(stem) ? stem : null;
    }

    private List<Link> linksOf(String path) {
        return links.getOrDefault(path, List.of());
    }

    private static String resolve(String from, String written) {
        String path = Urls.decode(written);
        String top = "/top";
        return SlashPath.relative(
                top,
                path.startsWith("/")
                        ? SlashPath.resolve(top, "." + path)
                        : SlashPath.resolve(SlashPath.parent(top + "/" + from), path));
    }
}
