package kpipe.flow;

import org.jspecify.annotations.Nullable;

/** Makes the values at the start of a flow. It may block, and cancellation interrupts it. */
@FunctionalInterface
public interface Producer<T extends @Nullable Object> {
    /** Emits the values of one run. The flow ends when this returns. */
    void produce(Emitter<T> out, Context context) throws Exception;
}
