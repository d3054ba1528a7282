package kpipe.flow;

import java.util.List;
import kotlinx.coroutines.flow.Flow;
import kpipe.Internal;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.message.Words;
import org.jspecify.annotations.Nullable;

/** Runs the flow that a task returns, and warns if that ends with changed files which nothing takes. */
@Internal
public final class ReturnedFlow implements Emitter<Object> {
    /** The steps whose purpose is to look at files. A flow that ends in one has made its files for that step. */
    private static final List<String> READERS =
            List.of("forEach", "forFirst", "atEnd", "expect", "inspect", "debug", "size");

    private int unwrittenCount;
    private String example = "";

    private ReturnedFlow() {}

    /** Runs the flow to its end. */
    @SuppressWarnings("unchecked") // A flow only gives values, so any flow is one of objects.
    public static void drain(Flow<?> flow) {
        ReturnedFlow end = new ReturnedFlow();
        Coroutines.collect((Flow<Object>) flow, end);
        if (end.unwrittenCount == 0 || flow instanceof ListFlow) return;
        Origin last = flow instanceof StepFlow<?> step ? step.origin : new Origin("");
        // The flows of kotlinx.coroutines differ only in the names of their classes.
        if (READERS.contains(last.step()) || flow.getClass().getName().contains("$onEach$")) return;
        TaskScope.current()
                .warn(
                        last,
                        "the flow ends with " + Words.count(end.unwrittenCount, "changed file")
                                + " that nothing writes (" + end.example + (end.unwrittenCount > 1 ? ", ..." : "")
                                + "); add .dest(\"folder\"), or .drain() if that is meant");
    }

    @Override
    public void emit(@Nullable Object value) {
        if (value instanceof PipeFile file
                && file.hasContents()
                && FileFields.of(file).unwritten
                && unwrittenCount++ == 0) example = file.getRelative();
    }
}
