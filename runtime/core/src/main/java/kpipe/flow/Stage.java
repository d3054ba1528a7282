package kpipe.flow;

import org.jspecify.annotations.Nullable;

/**
 * A step that sees the values of a flow one at a time and in order, and emits any number of others. A stage holds no
 * state: each run opens a handler of its own, which may. Handlers may block; cancellation interrupts them.
 */
@FunctionalInterface
public interface Stage<I extends @Nullable Object, O extends @Nullable Object> {
    Handler<I, O> open(Context context) throws Exception;

    /** What errors call this step. */
    default String name() {
        return "stage";
    }

    /** This stage under another name. */
    default Stage<I, O> named(String name) {
        Stage<I, O> stage = this;
        return new Stage<>() {
            @Override
            public Handler<I, O> open(Context context) throws Exception {
                return stage.open(context);
            }

            @Override
            public String name() {
                return name;
            }
        };
    }

    /** This stage and the next as one. */
    default <R extends @Nullable Object> Stage<I, R> then(Stage<O, R> next) {
        return new Chain<>(this, next);
    }

    /** One run of a stage. */
    @FunctionalInterface
    interface Handler<I extends @Nullable Object, O extends @Nullable Object> {
        void onItem(I item, Emitter<O> out) throws Exception;

        /** After the last value; never after a failure that was passed on. */
        default void onEnd(Emitter<O> out) throws Exception {}

        /** An earlier step failed. Throwing passes on that error or another; returning ends the input normally. */
        default void onUpstreamError(Throwable error, Emitter<O> out) throws Throwable {
            throw error;
        }

        /** Always called last, however the run ended. */
        default void close() throws Exception {}
    }
}
