package kpipe.file;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import kpipe.sourcemap.SourceMap;
import okio.BufferedSource;
import okio.Okio;
import org.jspecify.annotations.Nullable;

/**
 * A file on its way through a flow. It is immutable: each {@code with} method returns a changed copy. Contents load
 * on first use, and reading them fails with a {@link KpipeException} that names the file.
 */
public final class PipeFile {
    private final Draft fields;
    private final String location;

    PipeFile(Draft fields) {
        this.fields = fields;
        this.location = fields.location;
    }

    /** A new file whose base is the root, a folder spelled as {@link SlashPath} does. */
    @Internal
    public static PipeFile create(String root, String relative, @Nullable Contents contents) {
        Draft draft = new Draft(root, root, normal(root, relative));
        draft.contents = contents;
        draft.modified = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
        return new PipeFile(draft);
    }

    /** Absolute: the base, then the relative path. */
    public okio.Path getPath() {
        return okio.Path.get(location);
    }

    /** The absolute folder that {@code dest} swaps for its own. */
    public okio.Path getBase() {
        return okio.Path.get(fields.base);
    }

    /** The path from the base, with {@code /} on every platform. */
    public String getRelative() {
        return fields.relative;
    }

    public String getName() {
        return SlashPath.name(location);
    }

    /** The name without its last extension. The dot that hides a file starts no extension. */
    public String getStem() {
        String name = getName();
        int dot = name.lastIndexOf('.');
        return dot <= 0 ? name : name.substring(0, dot);
    }

    /** Without the dot; empty if there is none. */
    public String getExtension() {
        String name = getName();
        int dot = name.lastIndexOf('.');
        return dot <= 0 ? "" : name.substring(dot + 1);
    }

    /** In bytes. A file that was selected without its contents still knows its size. */
    public long getSize() {
        return fields.contents != null ? fields.contents.size() : fields.unreadSize;
    }

    /** The nine permission bits. */
    public int getMode() {
        return fields.mode;
    }

    /** When the file that this one came from was last written. */
    public Instant getModified() {
        if (fields.disk != null) fields.disk.note(Access.Mark.TIME_READ);
        return Instant.ofEpochSecond(0, fields.modified);
    }

    /** Every path that the file has had, from the first to the present one. */
    public List<okio.Path> getHistory() {
        List<okio.Path> history = new ArrayList<>();
        for (String earlier : fields.earlierPaths) history.add(okio.Path.get(earlier));
        history.add(getPath());
        return Collections.unmodifiableList(history);
    }

    public Attributes getAttributes() {
        return fields.attributes;
    }

    /** Where the text came from; null unless the file was selected with {@code sourcemaps} or given a map. */
    public @Nullable SourceMap getSourceMap() {
        return fields.sourceMap;
    }

    /** The encoding that was declared for the file, if any. */
    public @Nullable Charset getCharset() {
        return fields.charset;
    }

    public boolean isDirectory() {
        return fields.kind == Stat.Kind.FOLDER;
    }

    /** Where the link leads, if this is a link that was not followed. */
    public @Nullable String getLinkTarget() {
        return fields.linkTarget;
    }

    /** False for a folder, a link that was not followed, and a file selected with {@code read = false}. */
    public boolean hasContents() {
        return fields.contents != null;
    }

    /** Whether the file was selected with {@code buffer = false}, so that its contents come only as a stream. */
    public boolean isStream() {
        return fields.stream;
    }

    /** Whether text steps should edit this file: it has contents, and they are not binary. */
    public boolean isText() {
        if (fields.contents == null) return false;
        if (fields.charset != null) return true;
        byte[] head = head();
        return Encoding.of(head, null).hasMark() || !Binary.isBinary(getExtension(), head);
    }

    public Contents contents() {
        if (fields.contents != null) return fields.contents;
        if (fields.kind != Stat.Kind.FILE) throw new KpipeException(origin() + " is not a file, so it has no contents");
        throw new KpipeException(origin() + " has no contents", "select it without read = false");
    }

    /** Decoded strictly, and without the byte-order mark. */
    public String text() {
        return Encoding.decode(whole(), fields.charset, this::origin, "src(..., charset = %s)");
    }

    /** The bytes, shared, if they are valid UTF-8 with no mark and no declared charset. */
    @Internal
    public byte @Nullable [] plainUtf8() {
        byte[] bytes = whole();
        return fields.charset == null && Encoding.isPlainUtf8(bytes) ? bytes : null;
    }

    /** A copy of the contents. */
    public byte[] bytes() {
        return whole().clone();
    }

    /** A fresh stream of the contents, which the caller closes. */
    public BufferedSource source() throws IOException {
        return Okio.buffer(Okio.source(contents().open()));
    }

    /** Keeps the file's encoding and byte-order mark. */
    public PipeFile withText(String text) {
        return withContents(Contents.wrap(encoding().encode(text, this::origin)), fields.charset, false);
    }

    /** Takes a copy of the bytes. A charset declared for the old contents no longer holds. */
    public PipeFile withBytes(byte[] bytes) {
        return withContents(Contents.wrap(bytes.clone()), null, false);
    }

    /** A charset declared for the old contents no longer holds. */
    public PipeFile withContents(Contents contents) {
        return withContents(contents, null, fields.stream);
    }

    /** Declares how to decode contents that have no byte-order mark. It changes no byte. */
    public PipeFile withCharset(@Nullable Charset charset) {
        Draft draft = fields.copy();
        draft.charset = charset;
        return new PipeFile(draft);
    }

    /** New contents drop the map, so a step that can tell where they came from sets one afterwards. */
    public PipeFile withSourceMap(@Nullable SourceMap sourceMap) {
        if (sourceMap == null && fields.sourceMap == null && !fields.lostMap) return this;
        Draft draft = fields.copy();
        draft.sourceMap = sourceMap;
        draft.lostMap = false;
        return new PipeFile(draft);
    }

    public PipeFile withRelative(String relative) {
        return new PipeFile(moved(fields.base, normal(fields.base, relative)));
    }

    public PipeFile withName(String name) {
        if (name.isEmpty()) throw new KpipeException("the new name of " + origin() + " is empty");
        return withRelative(fields.relative.substring(0, fields.relative.lastIndexOf('/') + 1) + name);
    }

    /** With or without its dot; an empty one removes the extension. */
    public PipeFile withExtension(String extension) {
        return withName(getStem() + (extension.isEmpty() || extension.startsWith(".") ? "" : ".") + extension);
    }

    /** Keeps the path and changes the relative part. A relative base starts at the project root. */
    public PipeFile withBase(String base) {
        String folder = SlashPath.resolve(fields.root, base);
        return new PipeFile(moved(folder, SlashPath.relative(folder, location)));
    }

    public PipeFile withMode(int mode) {
        Draft draft = fields.copy();
        draft.mode = Modes.check(mode);
        return new PipeFile(draft);
    }

    public PipeFile withModified(Instant modified) {
        Draft draft = fields.copy();
        draft.modified = FileTime.from(modified).to(TimeUnit.NANOSECONDS);
        return new PipeFile(draft);
    }

    public <T> PipeFile withAttribute(AttributeKey<T> key, T value) {
        Draft draft = fields.copy();
        draft.attributes = fields.attributes.with(key, value);
        return new PipeFile(draft);
    }

    /** A new file with this one's base and time, and nothing else of it: what a step makes out of several. */
    public PipeFile sibling(String relative, Contents contents) {
        Draft draft = new Draft(fields.root, fields.base, normal(fields.base, relative));
        draft.contents = contents;
        draft.modified = fields.modified;
        draft.disk = fields.disk;
        return new PipeFile(draft);
    }

    /** The path from the project root. */
    @Override
    public String toString() {
        return SlashPath.relative(fields.root, location);
    }

    /** The absolute path as a string. */
    @Internal
    public String location() {
        return location;
    }

    /** The first path, from the project root: the one under which the user knows the file. */
    @Internal
    public String origin() {
        return SlashPath.relative(fields.root, fields.earlierPaths.isEmpty() ? location : fields.earlierPaths.get(0));
    }

    @Internal
    public Encoding encoding() {
        return Encoding.of(fields.contents == null ? new byte[0] : head(), fields.charset);
    }

    @Internal
    public boolean lostMap() {
        return fields.lostMap;
    }

    @Internal
    public @Nullable Place place() {
        return fields.place;
    }

    @Internal
    public PipeFile at(@Nullable Place place) {
        if (Objects.equals(place, fields.place)) return this;
        Draft draft = fields.copy();
        draft.place = place;
        return new PipeFile(draft);
    }

    @Internal
    public Access.@Nullable Listed listing() {
        return fields.listing;
    }

    /** This path as a link or, with no target, as a folder. */
    @Internal
    public PipeFile asLinkOrFolder(@Nullable String target) {
        Draft draft = fields.copy();
        draft.kind = target == null ? Stat.Kind.FOLDER : Stat.Kind.LINK;
        draft.linkTarget = target;
        draft.contents = null;
        return new PipeFile(draft);
    }

    /** The absolute path at which {@code src} found the file; null if a step made it. */
    @Nullable
    String foundAt() {
        if (fields.listing == null) return null;
        return fields.earlierPaths.isEmpty() ? location : fields.earlierPaths.get(0);
    }

    Draft fields() {
        return fields;
    }

    Draft moved(String base, String relative) {
        return moved(base, relative, SlashPath.resolve(base, relative));
    }

    Draft moved(String base, String relative, String path) {
        Draft draft = fields.copy();
        draft.move(base, relative, path);
        if (!path.equals(location)) {
            String[] paths = fields.earlierPaths.toArray(new String[fields.earlierPaths.size() + 1]);
            paths[paths.length - 1] = location;
            draft.earlierPaths = List.of(paths);
        }
        return draft;
    }

    private PipeFile withContents(Contents contents, @Nullable Charset charset, boolean stream) {
        Draft draft = fields.copy();
        if (draft.kind != Stat.Kind.FILE) draft.mode = 0644;
        draft.kind = Stat.Kind.FILE;
        draft.linkTarget = null;
        draft.contents = contents;
        draft.charset = charset;
        draft.stream = stream;
        draft.lostMap |= draft.sourceMap != null;
        draft.sourceMap = null;
        return new PipeFile(draft);
    }

    private byte[] whole() {
        Contents contents = contents();
        if (fields.stream) {
            throw new KpipeException(
                    origin() + " comes only as a stream, but is needed whole",
                    "select it without buffer = false, or read it with source()");
        }
        return contents.array();
    }

    private byte[] head() {
        try {
            return contents().head(Binary.SAMPLE);
        } catch (IOException e) {
            throw Failures.cannot("read", origin(), e);
        }
    }

    private static String normal(String base, String relative) {
        if (relative.isEmpty() || relative.indexOf('\0') >= 0) {
            throw new KpipeException("a file's path cannot be empty or hold a NUL character");
        }
        return SlashPath.relative(base, SlashPath.resolve(base, relative));
    }
}
