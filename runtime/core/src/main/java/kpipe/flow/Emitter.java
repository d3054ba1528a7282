package kpipe.flow;

import org.jspecify.annotations.Nullable;

/** Passes values down a flow. */
@FunctionalInterface
public interface Emitter<T extends @Nullable Object> {
    /**
     * Blocks until the flow has room, and throws if it has failed or was cancelled. Call it from one thread at a time,
     * and only until the handler that was given it returns.
     */
    void emit(T value);
}
