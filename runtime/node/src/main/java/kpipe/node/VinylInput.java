package kpipe.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.file.AttributeKey;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.file.Encoding;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.glob.SlashPath;
import kpipe.node.worker.Message;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.SourceMaps;
import org.jspecify.annotations.Nullable;

/**
 * A file that is sent to a worker, where {@code files.cjs} makes a Vinyl object of it. Plugins take all text for UTF-8,
 * so it travels as that, without a byte-order mark, as in gulp. Any other encoding is restored on the way back.
 */
final class VinylInput {
    /** The key of the web module's front matter, which is Vinyl's {@code data}. */
    static final AttributeKey<Map<String, Object>> DATA = AttributeKey.of("frontMatter", Map.class);

    /** What plugins have hung on the file, as JSON, for the plugins of a later step. */
    static final AttributeKey<String> PROPERTIES = AttributeKey.of("gulpProperties", String.class);

    private static final Blob EMPTY = Blob.wrap(new byte[0]);
    private static final char REPLACEMENT = '\uFFFD';

    /** The file without its contents and map, which is all that is kept until the job ends. */
    final PipeFile shell;

    /** Null for UTF-8. */
    private @Nullable Encoding encoding;

    /** Why the text cannot be decoded, which matters only if a plugin turns out to have tried. */
    private @Nullable KpipeException damage;

    VinylInput(PipeFile file) {
        PipeFile emptied = file.hasContents() ? holding(EMPTY, file) : file;
        shell = PerFileStep.isBypass(file) ? emptied.withAttribute(PerFileStep.BYPASS, false) : emptied;
    }

    /** Returns the file with other contents and no map, and otherwise as it is. */
    static PipeFile holding(Contents contents, PipeFile file) {
        return file.withSourceMap(null).withContents(contents).withCharset(file.getCharset());
    }

    Message toMessage(PipeFile file, int id, Context context) throws IOException {
        List<String> history = new ArrayList<>();
        for (okio.Path path : file.getHistory()) history.add(path.toString());
        Map<String, Object> header =
                Json.object("type", "file", "id", id, "kind", kindOf(file), "history", history, "size", file.getSize());
        header.putAll(Json.object("base", file.getBase().toString(), "target", file.getLinkTarget()));
        // The time counts as an input only if the worker says that a plugin has looked at it.
        header.putAll(Json.object("mode", file.getMode(), "modified", FileFields.of(file).modified / 1e6));
        header.putAll(Json.object("data", plain(file.getAttributes().get(DATA))));
        header.putAll(Json.object("properties", file.getAttributes().get(PROPERTIES)));
        header.put("isBypass", PerFileStep.isBypass(file));
        if (!file.hasContents()) return new Message(header, "", EMPTY);
        if (file.isStream()) {
            header.put("copy", copy(file, context).toString());
            return new Message(header, "", EMPTY);
        }
        SourceMap map = file.getSourceMap();
        if (map == null) return new Message(header, "", asUtf8(file));
        header.put(
                "sources", map.getSources().stream().map(SourceMap.Source::path).toList());
        String base = SlashPath.of(file.getBase().toNioPath());
        return new Message(header, SourceMaps.isUnchanged(map) ? "" : map.toJson(base, ""), asUtf8(file));
    }

    /** Returns a result that was made from this file, in the file's own encoding if it is still text. */
    Message restoreEncoding(Message result) {
        if ((encoding == null && damage == null) || !"buffer".equals(result.text("kind"))) return result;
        byte[] bytes = Blob.of(result.body()).array();
        String text = new String(bytes, UTF_8);
        if (!Arrays.equals(text.getBytes(UTF_8), bytes)) return result;
        if (damage != null && text.indexOf(REPLACEMENT) >= 0) throw damage;
        if (encoding == null) return result;
        Map<String, Object> header = new LinkedHashMap<>(result.header());
        header.put("keepsCharset", true);
        return new Message(header, result.map(), Blob.wrap(encoding.encode(text, shell::getOriginPath)));
    }

    void noteTimeRead() {
        FileFields.TimeObserver observer = FileFields.of(shell).timeObserver;
        if (observer != null) observer.timeRead();
    }

    private Contents asUtf8(PipeFile file) {
        if (!file.isText()) return file.contents();
        try {
            byte[] utf8 = file.text().getBytes(UTF_8);
            Encoding own = Encoding.of(file);
            boolean isUtf8 = own.withoutMark().encode("a", file::getOriginPath).length == 1
                    && (own.hasMark() || file.getCharset() == null || UTF_8.equals(file.getCharset()));
            if (!isUtf8) encoding = own;
            return Blob.wrap(utf8);
        } catch (KpipeException notText) {
            damage = notText;
            return file.contents();
        }
    }

    private static String kindOf(PipeFile file) {
        if (file.hasContents()) return file.isStream() ? "stream" : "buffer";
        return file.isDirectory() ? "folder" : file.getLinkTarget() != null ? "link" : "null";
    }

    /** The worker reads a stream from a file, at its own pace. */
    private static Path copy(PipeFile file, Context context) throws IOException {
        Path path = context.temporaryPath();
        try (OutputStream out = Files.newOutputStream(path)) {
            file.contents().writeTo(out);
        }
        return path;
    }

    /** Front matter may hold values that JSON lacks, such as dates. They travel as their text. */
    private static @Nullable Object plain(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            map.forEach((key, each) -> entries.put(String.valueOf(key), plain(each)));
            return entries;
        }
        if (value instanceof List<?> list)
            return list.stream().map(VinylInput::plain).toList();
        boolean isNumber = value instanceof Number number && Double.isFinite(number.doubleValue());
        return value == null || value instanceof Boolean || isNumber ? value : value.toString();
    }
}
