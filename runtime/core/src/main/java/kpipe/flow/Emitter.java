package kpipe.flow;

import org.jspecify.annotations.Nullable;

/** Passes values on to the next step of a flow. */
@FunctionalInterface
public interface Emitter<T extends @Nullable Object> {
    /**
     * Passes one value on. It blocks until the flow has room, and throws if the flow has failed or was cancelled. Call
     * it from one thread at a time, and only until the handler that was given this emitter returns.
     */
    void emit(T value);
}
