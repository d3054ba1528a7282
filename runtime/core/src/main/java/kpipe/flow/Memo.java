package kpipe.flow;

import java.util.List;
import kpipe.Internal;
import kpipe.disk.Access;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Remembers what per-file steps made of each file in an earlier run of a cached task. */
@Internal
public interface Memo {
    /** Applies one or more steps to a file, and returns the result, or null if they drop it. */
    @FunctionalInterface
    interface Work {
        @Nullable
        PipeFile apply(PipeFile file, Context context);
    }

    /**
     * Wraps the work of these steps for one run of a flow, so that it is skipped for each file whose result is known.
     */
    Work around(List<FileStep> steps, Work work);

    /** Returns a context whose reads count for the task, but not for the results of its per-file steps. */
    Context aside();

    /**
     * Notes that the task's own code has seen files of this listing, so any step that starts later may depend on it.
     */
    void exposed(Access.Listed listing);
}
