package kpipe.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.Splice;
import org.jspecify.annotations.Nullable;

/** Changes parts of one file's text, front to back, and keeps its encoding, line ends and source map. */
public final class TextChanges {
    private final PipeFile file;
    private final String text;
    private final StringBuilder result = new StringBuilder();
    private final Splice splice = new Splice();
    private Splice.@Nullable Input input;
    private int done;
    private boolean begun;

    /** Reads the text, and fails as {@link PipeFile#text} does. */
    public TextChanges(PipeFile file) {
        this.file = file;
        this.text = file.text();
    }

    /**
     * Replaces every occurrence of a literal text that is not empty. In a file whose lines end in CRLF, a line feed in
     * either text stands for that.
     */
    public static PipeFile replaceAll(PipeFile file, String old, String replacement) {
        if (old.isEmpty()) throw new IllegalArgumentException("the text to replace is empty");
        byte[] utf8 =
                file.getSourceMap() == null && isPlainLine(old) && isPlainLine(replacement) ? file.plainUtf8() : null;
        if (utf8 != null) return replaceBytes(file, utf8, old, replacement);
        TextChanges changes = new TextChanges(file);
        String text = changes.text();
        boolean spansCrlf = old.indexOf('\n') >= 0 && old.indexOf('\r') < 0 && Encoding.isCrlf(text);
        String wanted = spansCrlf ? Encoding.toCrlf(old) : old;
        String inserted = spansCrlf ? Encoding.toCrlf(replacement) : replacement;
        for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length()))
            changes.replace(at, at + wanted.length(), inserted);
        return changes.apply();
    }

    /** Returns the text before any change, to which all offsets refer. */
    public String text() {
        return text;
    }

    /** Replaces a range that starts at or after the end of the last one. Text that is only inserted has no source. */
    public TextChanges replace(int start, int end, String replacement) {
        Objects.checkFromToIndex(done, start, end);
        Objects.checkFromToIndex(start, end, text.length());
        SourceMap map = file.getSourceMap();
        if (!begun && map != null) input = splice.from(text, map);
        begun = true;
        result.append(text, done, start).append(replacement);
        done = end;
        if (input == null) return this;
        input.copyTo(start);
        if (start == end) splice.insert(replacement);
        else input.replaceTo(end, replacement);
        return this;
    }

    /** Returns the changed file. Call it once. */
    public PipeFile apply() {
        if (!begun) return file;
        PipeFile changed = file.withText(Encoding.keepLineEnds(
                text, result.append(text, done, text.length()).toString()));
        if (input == null) return changed;
        input.copyTo(text.length());
        return changed.withSourceMap(splice.map());
    }

    /** Returns the file with a whole new text, in place of any changes. Unless the text is the same, the map is lost. */
    public PipeFile rewrite(String newText) {
        return newText.equals(text) ? file : file.withText(Encoding.keepLineEnds(text, newText));
    }

    /** Spares decoding and encoding. In UTF-8, no character's bytes can be found inside those of others. */
    private static PipeFile replaceBytes(PipeFile file, byte[] utf8, String old, String replacement) {
        ByteSearch search = new ByteSearch(old.getBytes(UTF_8));
        int first = search.find(utf8, 0);
        if (first < 0 || old.equals(replacement)) return file;
        return file.withContents(Blob.wrap(search.replaceAll(utf8, first, replacement.getBytes(UTF_8))));
    }

    /** Line ends follow the file's, and half a surrogate pair has no bytes. */
    private static boolean isPlainLine(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\n' || c == '\r' || Character.isSurrogate(c)) return false;
        }
        return true;
    }
}
