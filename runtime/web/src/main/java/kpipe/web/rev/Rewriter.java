package kpipe.web.rev;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import kpipe.KpipeException;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.SourceMaps;
import kpipe.syntax.MapComment;

/** Makes the new contents of files: it puts hashes into their references, and brings digests and maps up to date. */
final class Rewriter {
    private record Edit(int end, String text) {}

    private final Site site;
    private final Consumer<String> warn;

    /** By algorithm and path. It is empty for a file that is being rewritten, which its own digest cannot be part of. */
    private final Map<String, String> digests = new HashMap<>();

    private final Map<String, Asset> byLocation = new HashMap<>();

    Rewriter(Site site, Consumer<String> warn) {
        this.site = site;
        this.warn = warn;
    }

    /** Returns the file with the hashes that are known so far. It is safe for several threads. */
    static PipeFile draft(Asset asset) {
        return asset.links.isEmpty() ? asset.file() : apply(asset.asText().withSourceMap(null), linkEdits(asset));
    }

    /** Returns the file as it leaves the step. Call it once all hashes are known. */
    PipeFile finished(Asset asset) {
        PipeFile original = asset.file();
        PipeFile file = asset.described != null ? mapFile(asset, asset.described) : rewritten(asset);
        if (!Objects.equals(file.getCharset(), original.getCharset())) file = file.withCharset(original.getCharset());
        return asset.isRenamed() ? file.withRelative(asset.newPath()) : file;
    }

    private PipeFile rewritten(Asset asset) {
        Map<Integer, Edit> edits = edits(asset);
        if (edits.isEmpty()) return asset.file();
        PipeFile file = asset.asText();
        MapComment comment = MapComment.suits(asset.extension) ? MapComment.find(file.text()) : null;
        try {
            String json = comment == null ? null : comment.inlineJson();
            if (comment != null && json != null) {
                byte[] moved = movedMap(asset, json, asset).getBytes(UTF_8);
                String url = MapComment.INLINE + Base64.getEncoder().encodeToString(moved);
                edits.put(
                        comment.valueStart(),
                        new Edit(comment.valueStart() + comment.url().length(), url));
            }
        } catch (KpipeException e) {
            warnOfMap(asset, e);
        }
        return apply(file, edits);
    }

    private PipeFile mapFile(Asset map, Asset described) {
        PipeFile file = map.file();
        if (!described.isRenamed() && edits(described).isEmpty()) return file;
        try {
            return file.withSourceMap(null).withText(movedMap(described, file.text(), map));
        } catch (KpipeException e) {
            warnOfMap(map, e);
            return file;
        }
    }

    /** Rewritten references move what follows them, so the map is put through the same changes. */
    private String movedMap(Asset described, String json, Asset holder) {
        String folder = SlashPath.parent(FileFields.location(holder.file()));
        SourceMap map = SourceMap.parse(json, folder);
        Map<Integer, Edit> edits = edits(described);
        // The link to the map comes after all that the map describes.
        if (edits.size() > (described.map == null ? 0 : 1))
            map = Objects.requireNonNull(
                    apply(described.asText().withSourceMap(map), edits).getSourceMap());
        return SourceMaps.withSources(map, this::withText).toJson(folder, SlashPath.name("/" + described.newPath()));
    }

    /** A source that the map only names would be lost once it is renamed, so the map gets its text. */
    private SourceMap.Source withText(SourceMap.Source source) {
        if (source.text() != null) return source;
        if (byLocation.isEmpty())
            for (Asset each : site.assets()) byLocation.put(FileFields.location(each.file()), each);
        Asset asset = byLocation.get(source.path());
        if (asset == null || !asset.isRenamed() || !asset.file().isText()) return source;
        return new SourceMap.Source(source.path(), asset.asText().text());
    }

    private Map<Integer, Edit> edits(Asset asset) {
        Map<Integer, Edit> edits = linkEdits(asset);
        for (Asset.Digest digest : asset.digests.values()) {
            String value = digestOf(digest.target(), digest.algorithm());
            if (!value.isEmpty()) edits.put(digest.start(), new Edit(digest.end(), value));
        }
        return edits;
    }

    private String digestOf(Asset asset, String algorithm) {
        String key = algorithm + asset.path;
        String known = digests.putIfAbsent(key, "");
        if (known != null) return known;
        PipeFile file = finished(asset);
        if (file.getSourceMap() != null) {
            warn.accept(asset.origin() + " has an integrity digest, which will be wrong if dest adds a comment for its"
                    + " source map; write the maps with dest before rev, or select it without sourcemaps");
        }
        String digest = Integrity.of(file.contents(), algorithm);
        digests.put(key, digest);
        return digest;
    }

    private static Map<Integer, Edit> linkEdits(Asset asset) {
        Map<Integer, Edit> edits = new TreeMap<>();
        for (Asset.Link link : asset.links.values()) {
            String suffix = link.target().suffix();
            int dot = link.target().hasTwoExtensions() ? link.dotBefore() : link.dot();
            if (!suffix.isEmpty() && dot >= 0) edits.put(dot, new Edit(dot + 1, suffix + "."));
        }
        return edits;
    }

    private static PipeFile apply(PipeFile file, Map<Integer, Edit> edits) {
        if (edits.isEmpty()) return file;
        TextChanges changes = new TextChanges(file);
        edits.forEach((start, edit) -> changes.replace(start, edit.end(), edit.text()));
        return changes.apply();
    }

    private void warnOfMap(Asset holder, KpipeException cause) {
        warn.accept("the source map in " + holder.origin() + " was not brought up to date: " + cause.getMessage()
                + "; make it again, or leave it out");
    }
}
