package kpipe.flow;

import kotlinx.coroutines.flow.Flow;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.file.Place;
import org.jspecify.annotations.Nullable;

/** Runs a stage in line, and tells its own failures from those that merely pass through it. */
final class StageFlow<I extends @Nullable Object, O extends @Nullable Object> extends StepFlow<O> {
    private final Flow<I> upstream;
    private final Stage<I, O> stage;

    StageFlow(Flow<I> upstream, Stage<I, O> stage, Origin origin) {
        super(origin, upstream);
        this.upstream = upstream;
        this.stage = stage;
    }

    /** The way down. A failure that comes back up it is not the stage's to explain or to swallow. */
    private final class Outlet implements Emitter<O> {
        private final Emitter<O> out;
        private @Nullable Throwable downstreamFailure;
        private boolean itemFailed;

        /** What is emitted for a file takes that file's position; what is emitted at the end has none. */
        private @Nullable Place place;

        private boolean keepsPlaces;

        Outlet(Emitter<O> out) {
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
        Outlet outlet = new Outlet(out);
        Stage.Handler<I, O> handler;
        try {
            handler = stage.open(context);
        } catch (Throwable e) {
            throw outlet.failure(null, e);
        }
        outlet.keepsPlaces = handler instanceof JointStage.OrderingHandler;
        try (Closing closing = () -> close(handler)) {
            feed(handler, outlet);
            try {
                handler.onEnd(outlet);
            } catch (Throwable e) {
                throw outlet.failure(null, e);
            }
            outlet.passOnFailure();
        }
    }

    private interface Closing extends AutoCloseable {
        @Override
        void close();
    }

    private void feed(Stage.Handler<I, O> handler, Outlet outlet) {
        try {
            Coroutines.collect(upstream, item -> {
                outlet.itemFailed = true;
                outlet.place = item instanceof PipeFile file ? FileFields.of(file).place : null;
                try {
                    handler.onItem(item, outlet);
                } catch (Throwable e) {
                    throw outlet.failure(item, e);
                }
                outlet.passOnFailure();
                outlet.itemFailed = false;
                outlet.place = null;
            });
        } catch (Throwable error) {
            if (outlet.itemFailed || Coroutines.isCancelled()) throw error;
            try {
                handler.onUpstreamError(error, outlet);
            } catch (Throwable e) {
                // Crossing a coroutine may wrap an exception in a copy of itself.
                if (e == error || (e.getCause() == error && e.getClass() == error.getClass())) throw error;
                throw outlet.failure(null, e);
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
