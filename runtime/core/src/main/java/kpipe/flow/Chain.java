package kpipe.flow;

import kotlinx.coroutines.flow.Flow;
import org.jspecify.annotations.Nullable;

/** Joins two stages into one. A flow takes them apart again, so that each keeps its own speed and name. */
record Chain<I extends @Nullable Object, M extends @Nullable Object, O extends @Nullable Object>(
        Stage<I, M> first, Stage<M, O> second) implements Stage<I, O> {
    Flow<O> attachTo(Flow<I> flow) {
        return Pipe.from(flow).through(first).through(second).asFlow();
    }

    @Override
    public String name() {
        return first.name() + " then " + second.name();
    }

    @Override
    public Stage<I, O> named(String name) {
        return new Chain<>(first.named(name), second.named(name));
    }

    /** Opens both stages as one handler. Only a stage that wraps this one needs that. */
    @Override
    public Handler<I, O> open(Context context) throws Exception {
        Handler<M, O> later = second.open(context);
        Handler<I, M> earlier;
        try {
            earlier = first.open(context);
        } catch (Exception e) {
            later.close();
            throw e;
        }
        return new Handler<>() {
            private boolean earlierFailed;

            @Override
            public void onItem(I item, Emitter<O> out) throws Exception {
                earlier.onItem(item, into(later, out));
            }

            @Override
            public void onUpstreamError(Throwable error, Emitter<O> out) throws Throwable {
                try {
                    earlier.onUpstreamError(error, into(later, out));
                } catch (Throwable passedOn) {
                    earlierFailed = true;
                    later.onUpstreamError(passedOn, out);
                }
            }

            @Override
            public void onEnd(Emitter<O> out) throws Exception {
                if (!earlierFailed) earlier.onEnd(into(later, out));
                later.onEnd(out);
            }

            @Override
            public void close() throws Exception {
                try {
                    earlier.close();
                } finally {
                    later.close();
                }
            }
        };
    }

    private Emitter<M> into(Handler<M, O> handler, Emitter<O> out) {
        return value -> {
            try {
                handler.onItem(value, out);
            } catch (Exception e) {
                throw Coroutines.rethrow(e);
            }
        };
    }
}
