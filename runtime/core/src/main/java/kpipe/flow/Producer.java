package kpipe.flow;

import org.jspecify.annotations.Nullable;

/** The start of a flow. It may block; cancellation interrupts it. */
@FunctionalInterface
public interface Producer<T extends @Nullable Object> {
    void produce(Emitter<T> out, Context context) throws Exception;
}
