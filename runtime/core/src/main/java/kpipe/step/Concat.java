package kpipe.step;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.file.Spool;
import kpipe.file.TextChanges;
import kpipe.file.TextJoin;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.Stage;
import kpipe.syntax.Language;
import kpipe.syntax.MapComment;
import kpipe.syntax.ScriptEnd;
import org.jspecify.annotations.Nullable;

/** One run of {@code concat}. Scripts and sheets are joined so that they stay valid, and other texts as they are. */
final class Concat implements Stage.Handler<PipeFile, PipeFile> {
    private final Spool spool;
    private final TextJoin joined;
    private final String name;
    private final String separator;
    private final Language language;
    private final Context context;
    private final ScriptEnd script = new ScriptEnd();

    /** Sheets wait here, since a later one may hold statements that belong before all. */
    private final List<PipeFile> sheets = new ArrayList<>();

    private final SpillBuffer waiting;

    /** It waits for a second file, since it keeps its map comment if there is none. */
    private @Nullable PipeFile first;

    private int count;

    Concat(Context context, String name, String separator) {
        this.context = context;
        this.spool = context.spool();
        this.joined = new TextJoin(spool);
        this.waiting = context.spillBuffer();
        this.name = name;
        this.separator = separator;
        this.language = Language.ofFile(name);
    }

    @Override
    public void onItem(PipeFile file, Emitter<PipeFile> out) throws IOException {
        if (!file.isText()) {
            out.emit(file);
            return;
        }
        if (++count == 1) {
            // Decoding it now lets an error name this file, and not the next.
            String unused = file.text();
            first = file;
            return;
        }
        if (count == 2 && first != null) add(first, true);
        add(file, false);
    }

    @Override
    public void onEnd(Emitter<PipeFile> out) throws IOException {
        if (count == 1 && first != null) joined.append(first);
        if (!sheets.isEmpty()) SheetJoin.join(sheets, separator, joined, context);
        PipeFile result = joined.finish(name);
        if (result != null) out.emit(result);
    }

    @Override
    public void close() throws IOException {
        waiting.close();
        spool.close();
    }

    private void add(PipeFile file, boolean isFirst) throws IOException {
        if (language == Language.SHEET) {
            sheets.add(waiting.put(withoutMapComments(new TextChanges(file))));
            return;
        }
        if (language != Language.SCRIPT) {
            if (!isFirst) joined.append(separator);
            joined.append(file);
            return;
        }
        TextChanges changes = new TextChanges(file);
        String text = changes.text();
        // A shebang is valid only as the first line.
        if (!isFirst && text.startsWith("#!")) changes.replace(0, 2, "//");
        PipeFile part = withoutMapComments(changes);
        String glue = isFirst ? "" : script.before(separator) + separator;
        glue += script.before(part.equals(file) ? text : part.text());
        if (!isFirst) joined.append(glue);
        joined.append(part);
    }

    /** A comment that names one part's map would pass for that of the whole. */
    private static PipeFile withoutMapComments(TextChanges changes) {
        for (MapComment comment : MapComment.all(changes.text())) changes.replace(comment.start(), comment.end(), "");
        return changes.apply();
    }
}
