package kpipe.flow;

import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Gives a step another name or other promises. */
record NamedStep(String name, boolean streams, boolean memoized, FileStep step) implements FileStep {
    @Override
    public @Nullable PipeFile apply(PipeFile file, Context context) throws Exception {
        return step.apply(file, context);
    }
}
