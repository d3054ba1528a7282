package kpipe.node;

import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import kpipe.file.AttributeKey;
import kpipe.file.Blob;
import kpipe.file.FileFields;
import kpipe.file.FileKind;
import kpipe.file.PipeFile;
import kpipe.glob.SlashPath;
import kpipe.node.worker.Message;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.SourceMaps;
import org.jspecify.annotations.Nullable;

/** Makes a file of what {@code files.cjs} says about a Vinyl object that has come out of the plugins. */
final class VinylOutput {
    private VinylOutput() {}

    /** The origin is the input that the object is, or was cloned from. Its contents do not matter. */
    static PipeFile toFile(Message result, @Nullable PipeFile origin, String root) {
        String base = Objects.requireNonNull(result.text("base"));
        PipeFile file = located(result, base, origin, root);
        if (result.header().get("mode") instanceof Integer mode) file = file.withMode(mode);
        if (result.header().get("modified") instanceof Number millis)
            file = file.withModified(Instant.ofEpochMilli(millis.longValue()));
        if (origin != null)
            for (AttributeKey<?> key : origin.getAttributes().getKeys()) file = withAttributeOf(origin, key, file);
        if (result.header().get("data") instanceof Map<?, ?> data)
            file = file.withAttribute(VinylInput.DATA, copy(data));
        String properties = result.text("properties");
        if (properties != null || file.getAttributes().get(VinylInput.PROPERTIES) != null)
            file = file.withAttribute(VinylInput.PROPERTIES, properties != null ? properties : "{}");
        if (result.flag("isBypass")) file = file.withAttribute(PerFileStep.BYPASS, true);
        if (!result.map().isEmpty()) return file.withSourceMap(SourceMap.parse(result.map(), base));
        String source = result.flag("isMapStale") ? null : result.text("source");
        return source == null ? file : file.withSourceMap(SourceMaps.start(source, file.text()));
    }

    private static PipeFile located(Message result, String base, @Nullable PipeFile origin, String root) {
        FileFields fields = null;
        for (Object each : (List<?>) Objects.requireNonNull(result.header().get("history"))) {
            String path = each.toString();
            String relative = SlashPath.relative(base, path);
            fields = fields == null ? new FileFields(root, base, relative, path) : fields.moved(base, relative, path);
        }
        Objects.requireNonNull(fields).modified = System.currentTimeMillis() * 1_000_000;
        if (origin != null) inherit(FileFields.of(origin), result, fields);
        switch (String.valueOf(result.text("kind"))) {
            case "folder" -> fields.kind = FileKind.FOLDER;
            case "link" -> {
                fields.kind = FileKind.LINK;
                fields.linkTarget = result.text("target");
            }
            case "null" -> fields.unreadSize = origin == null ? 0 : FileFields.of(origin).unreadSize;
            default -> {
                fields.contents = Blob.of(result.body());
                fields.unwritten = true;
            }
        }
        return fields.toFile();
    }

    private static void inherit(FileFields origin, Message result, FileFields fields) {
        fields.modified = origin.modified;
        fields.timeObserver = origin.timeObserver;
        fields.place = origin.place;
        fields.stream = origin.stream && "stream".equals(result.text("kind"));
        if (result.flag("keepsCharset")) fields.charset = origin.charset;
        // A clone may be what a plugin has joined from many files, and then it has no one source on the disk.
        if (result.flag("isSame")) fields.listing = origin.listing;
    }

    private static <T> PipeFile withAttributeOf(PipeFile origin, AttributeKey<T> key, PipeFile file) {
        return file.withAttribute(
                key, Objects.requireNonNull(origin.getAttributes().get(key)));
    }

    private static Map<String, Object> copy(Map<?, ?> data) {
        Map<String, Object> values = new LinkedHashMap<>();
        data.forEach((name, value) -> values.put(name.toString(), value));
        return Collections.unmodifiableMap(values);
    }
}
