package kpipe.flow;

import kotlinx.coroutines.flow.Flow;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.file.Place;
import org.jspecify.annotations.Nullable;

/** Runs a stage on the collecting thread, and tells the stage's own failures from those that only pass through it. */
final class StageFlow<I extends @Nullable Object, O extends @Nullable Object> extends StepFlow<O> {
    private final Flow<I> upstream;
    private final Stage<I, O> stage;

    StageFlow(Flow<I> upstream, Stage<I, O> stage, Origin origin) {
        super(origin, upstream);
        this.upstream = upstream;
        this.stage = stage;
    }

    /**
     * Emits to the next step. It remembers a failure of that step, so that the stage can neither swallow it nor be
     * blamed for it.
     */
    private final class Downstream implements Emitter<O> {
        private final Emitter<O> out;
        private @Nullable Throwable downstreamFailure;
        private boolean itemFailed;

        /** What is emitted for a file takes that file's position; what is emitted at the end has none. */
        private @Nullable Place place;

        private boolean keepsPlaces;

        Downstream(Emitter<O> out) {
            this.out = out;
        }

        @Override
        @SuppressWarnings("unchecked") // The copy is a file as the value is.
        public void emit(O value) {
            passOnFailure();
            try {
                out.emit(value instanceof PipeFile file && !keepsPlaces ? (O) Place.put(file, place) : value);
            } catch (Throwable e) {
                downstreamFailure = e;
                throw e;
            }
        }

        void passOnFailure() {
            if (downstreamFailure != null) throw Coroutines.rethrow(downstreamFailure);
        }

        RuntimeException failure(@Nullable Object item, Throwable cause) {
            passOnFailure();
            return StepException.of(origin, item, cause);
        }
    }

    @Override
    @SuppressWarnings("try") // The resource is only there to be closed.
    void run(Context context, Emitter<O> out) {
        Downstream downstream = new Downstream(out);
        Stage.Handler<I, O> handler;
        try {
            handler = stage.open(context);
        } catch (Throwable e) {
            throw downstream.failure(null, e);
        }
        downstream.keepsPlaces = handler instanceof JointStage.OrderingHandler;
        try (Closing closing = () -> close(handler)) {
            feed(handler, downstream);
            try {
                handler.onEnd(downstream);
            } catch (Throwable e) {
                throw downstream.failure(null, e);
            }
            downstream.passOnFailure();
        }
    }

    private interface Closing extends AutoCloseable {
        @Override
        void close();
    }

    private void feed(Stage.Handler<I, O> handler, Downstream downstream) {
        try {
            Coroutines.collect(upstream, item -> {
                downstream.itemFailed = true;
                downstream.place = item instanceof PipeFile file ? FileFields.of(file).place : null;
                try {
                    handler.onItem(item, downstream);
                } catch (Throwable e) {
                    throw downstream.failure(item, e);
                }
                downstream.passOnFailure();
                downstream.itemFailed = false;
                downstream.place = null;
            });
        } catch (Throwable error) {
            if (downstream.itemFailed || Coroutines.isCancelled()) throw error;
            try {
                handler.onUpstreamError(error, downstream);
            } catch (Throwable e) {
                // Crossing a coroutine may wrap an exception in a copy of itself.
                if (e == error || (e.getCause() == error && e.getClass() == error.getClass())) throw error;
                throw downstream.failure(null, e);
            }
        }
    }

    private void close(Stage.Handler<I, O> handler) {
        try {
            handler.close();
        } catch (Exception e) {
            throw StepException.of(origin, null, e);
        }
    }
}
