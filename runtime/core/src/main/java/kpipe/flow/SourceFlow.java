package kpipe.flow;

import java.util.List;
import kpipe.KpipeException;
import kpipe.disk.Selection;
import kpipe.file.PipeFile;
import kpipe.file.SrcOptions;
import kpipe.message.Failures;

/** The flow of {@code src}. */
final class SourceFlow extends StepFlow<PipeFile> {
    private final List<String> patterns;
    private final SrcOptions options;

    SourceFlow(List<String> patterns, SrcOptions options) {
        super(new Origin("src"), null);
        this.patterns = patterns;
        this.options = options;
    }

    @Override
    void run(Context context, Emitter<PipeFile> out) {
        emit(select(context), out);
    }

    Selection select(Context context) {
        try {
            return TaskScope.of(context).disk().select(patterns, options);
        } catch (KpipeException e) {
            throw StepException.of(origin, null, e);
        }
    }

    static void emit(Selection selection, Emitter<PipeFile> out) {
        for (int i = 0; i < selection.size(); i++) {
            Failures.stopIfCancelled();
            out.emit(selection.take(i));
        }
    }
}
