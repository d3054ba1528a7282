package kpipe.flow;

import org.jspecify.annotations.Nullable;

/**
 * A step that sees the values of a flow one at a time and in order, and emits any number of others. A stage holds no
 * state: each run opens a handler of its own, which may. Handlers may block; cancellation interrupts them.
 */
@FunctionalInterface
public interface Stage<I extends @Nullable Object, O extends @Nullable Object> {
    /** Starts one run, and returns the handler for its values. */
    Handler<I, O> open(Context context) throws Exception;

    /** Returns the name by which errors call this step. */
    default String name() {
        return "stage";
    }

    /** Returns a copy of this stage under another name. */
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

    /** Returns a stage that sends what this one emits through the next. */
    default <R extends @Nullable Object> Stage<I, R> then(Stage<O, R> next) {
        return new Chain<>(this, next);
    }

    /** Handles the values of one run of a stage. Its methods are never called at the same time. */
    @FunctionalInterface
    interface Handler<I extends @Nullable Object, O extends @Nullable Object> {
        /** Takes the next value, and emits any number of values for it. */
        void onItem(I item, Emitter<O> out) throws Exception;

        /** Runs after the last value, and may emit more. It does not run after a failure that was passed on. */
        default void onEnd(Emitter<O> out) throws Exception {}

        /**
         * Runs if an earlier step has failed. Throwing passes on that error or another, and returning ends the input
         * normally.
         */
        default void onUpstreamError(Throwable error, Emitter<O> out) throws Throwable {
            throw error;
        }

        /** Releases what the handler holds. It always runs last, however the run ended. */
        default void close() throws Exception {}
    }
}
