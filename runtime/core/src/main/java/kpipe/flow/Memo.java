package kpipe.flow;

import java.util.List;
import kpipe.Internal;
import kpipe.disk.Access;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Remembers what per-file steps made of each file in an earlier run of a cached task. */
@Internal
public interface Memo {
    @FunctionalInterface
    interface Work {
        @Nullable
        PipeFile apply(PipeFile file, Context context);
    }

    /** The work of these steps in one run of a flow, skipped for each file whose result is known. */
    Work around(List<FileStep> steps, Work work);

    /** Returns a context whose reads count for the task, but not for the results of its per-file steps. */
    Context aside();

    /** The task's own code has seen files of this listing, so any step that starts later may depend on it. */
    void exposed(Access.Listed listing);
}
