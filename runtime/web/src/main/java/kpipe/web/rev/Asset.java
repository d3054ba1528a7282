package kpipe.web.rev;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import kpipe.KpipeException;
import kpipe.file.Encoding;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** One file of the flow, and what has been found out about it. */
final class Asset {
    /** Where the last two dots of a reference stand in the text. The one before the last is -1 if there is none. */
    record Link(int dot, int dotBefore, Asset target) {}

    /** Where a digest such as {@code sha384-...} stands in the text, and the file whose contents it must match. */
    record Digest(int start, int end, String algorithm, Asset target) {}

    final String path;
    final String name;

    /** In lower case. */
    final String extension;

    /** By the offset of the last dot. */
    final Map<Integer, Link> links = new TreeMap<>();

    /** By their starts. */
    final Map<Integer, Digest> digests = new TreeMap<>();

    final List<String> warnings = new ArrayList<>();

    /** Any thread may set this, when it finds the file to be a service worker. */
    volatile boolean keepsName;

    /** The source map of this file, if that is a file of the flow. */
    @Nullable
    Asset map;

    /** The file that this one is the source map of. */
    @Nullable
    Asset described;

    /** Stands for the contents of the file and of all that it leads to. It is empty until it is known. */
    String fingerprint = "";

    private final PipeFile file;
    private volatile boolean hasOtherEncoding;

    Asset(PipeFile file) {
        this.file = file;
        path = file.getRelative();
        name = SlashPath.name("/" + path);
        extension = file.getExtension().toLowerCase(Locale.ROOT);
    }

    /** Returns the file as it came. What is read through the result does not stay in memory. */
    PipeFile file() {
        return SpillBuffer.take(file);
    }

    /** Returns the file, ready to be read as text. One that is not UTF-8 is read byte by byte, so that no byte changes. */
    PipeFile asText() {
        return hasOtherEncoding ? file().withCharset(ISO_8859_1) : file();
    }

    /** Decodes a copy from {@link #file}, and settles how {@link #asText} reads from now on. */
    String text(PipeFile copy) {
        try {
            return copy.text();
        } catch (KpipeException notUtf8) {
            if (copy.getCharset() != null || Encoding.of(copy).hasMark()) throw notUtf8;
            String bytes = copy.withCharset(ISO_8859_1).text();
            // With NULs it is UTF-16, in which no reference would be found this way.
            if (bytes.indexOf(0) >= 0) throw notUtf8;
            hasOtherEncoding = true;
            return bytes;
        }
    }

    boolean isRenamed() {
        return !keepsName && (described == null || described.isRenamed());
    }

    /** A map that is named after its file follows it: {@code app.js.map} becomes {@code app-hash.js.map}. */
    boolean hasTwoExtensions() {
        return described != null && name.equals(described.name + ".map");
    }

    /** Returns what goes before the extension, or nothing while that is not known. */
    String suffix() {
        String known = described != null ? described.fingerprint : fingerprint;
        return !isRenamed() || known.isEmpty() ? "" : "-" + known.substring(0, 10);
    }

    String newPath() {
        if (!isRenamed()) return path;
        int dot = path.lastIndexOf('.');
        if (hasTwoExtensions()) dot = path.lastIndexOf('.', dot - 1);
        return path.substring(0, dot) + suffix() + path.substring(dot);
    }

    String origin() {
        return file.getOriginPath();
    }
}
