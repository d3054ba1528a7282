package kpipe.flow;

import kotlinx.coroutines.flow.Flow;
import org.jspecify.annotations.Nullable;

/** A flow that ends in a step. The task that built it fails unless something runs it or builds on it. */
abstract class StepFlow<T extends @Nullable Object> extends BlockingFlow<T> {
    final Origin origin;
    private final @Nullable Context builder = Context.ofThread();

    StepFlow(Origin origin, @Nullable Flow<?> upstream) {
        this.origin = origin;
        if (builder != null) builder.scope.built(origin);
        if (upstream instanceof StepFlow<?> earlier) earlier.markUsed();
    }

    abstract void run(Context context, Emitter<T> out);

    @Override
    public final void run(Emitter<T> out) {
        markUsed();
        run(Context.current(), out);
    }

    final void markUsed() {
        if (builder != null) builder.scope.used(origin);
    }
}
