package kpipe.file;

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

    public TextChanges(PipeFile file) {
        this.file = file;
        this.text = file.text();
    }

    /** The text before any change, to which all offsets refer. */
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

    /** The changed file. Call it once. */
    public PipeFile apply() {
        if (!begun) return file;
        PipeFile changed = file.withText(Encoding.keepLineEnds(
                text, result.append(text, done, text.length()).toString()));
        if (input == null) return changed;
        input.copyTo(text.length());
        return changed.withSourceMap(splice.map());
    }
}
