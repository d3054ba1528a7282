package kpipe.flow;

import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

record NamedStep(String name, boolean streams, boolean memoized, FileStep step) implements FileStep {
    @Override
    public @Nullable PipeFile apply(PipeFile file, Context context) throws Exception {
        return step.apply(file, context);
    }
}
