package kpipe.file;

import java.io.IOException;
import kpipe.KpipeException;
import kpipe.sourcemap.SourceMap;
import kpipe.sourcemap.Splice;
import org.jspecify.annotations.Nullable;

/**
 * Joins texts into one file, which gets the first file's base and encoding and a source map made of theirs. It holds
 * none of the text in memory.
 */
public final class TextJoin {
    private final Spool joined;
    private final Splice splice = new Splice();
    private @Nullable PipeFile first;
    private @Nullable Encoding encoding;
    private boolean hasCrlf;
    private boolean isMapped;

    /** Writes to the spool, which the caller closes. */
    public TextJoin(Spool spool) {
        this.joined = spool;
    }

    /** Appends a file's text. It fails as {@link PipeFile#text} does, or if the first file's charset cannot hold it. */
    public void append(PipeFile file) throws IOException {
        String text = file.text();
        SourceMap map = file.getSourceMap();
        isMapped |= map != null;
        if (map == null) splice.insert(text);
        else splice.from(text, map).copyTo(text.length());
        Encoding next = encoding != null ? encoding : Encoding.of(file);
        if (first == null) {
            first = file;
            hasCrlf = Encoding.isCrlf(text);
        }
        encoding = next.withoutMark();
        joined.write(next.encode(text, file::getOriginPath));
    }

    /** Appends a text that has no source, with the first file's line ends. It cannot come before the first file. */
    public void append(String text) throws IOException {
        if (first == null || encoding == null) throw new KpipeException("a joined text must start with a file");
        String spelled = hasCrlf ? Encoding.toCrlf(text) : text;
        splice.insert(spelled);
        joined.write(encoding.encode(spelled, first::getOriginPath));
    }

    /** Returns the joined file at a relative path, or null if no file was appended. Call it once. */
    public @Nullable PipeFile finish(String relative) throws IOException {
        if (first == null) return null;
        return first.sibling(relative, joined.finish())
                .withCharset(first.getCharset())
                .withSourceMap(isMapped ? splice.map() : null);
    }
}
