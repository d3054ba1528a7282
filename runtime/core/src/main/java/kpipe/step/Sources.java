package kpipe.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.file.Spool;
import kpipe.flow.Coroutines;
import kpipe.flow.Emitter;
import kpipe.flow.Pipe;
import kpipe.flow.Stage;
import okio.Buffer;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Starts flows from a function, a future or a callback, and ends flows of texts or bytes. A source makes its one value
 * anew in each run, and null gives an empty flow.
 */
public final class Sources {
    /** Takes the outcome of a callback, from any thread. */
    @FunctionalInterface
    public interface Done<T> {
        /** Ends the flow with the error if there is one, and else with the value. */
        void done(@Nullable Throwable error, @Nullable T value);
    }

    private Sources() {}

    /** Returns a flow of the one value that the factory makes. */
    public static <T> Pipe<T> fromFactory(Supplier<? extends @Nullable T> factory) {
        return Pipe.generate("fromFactory", (out, context) -> emit(factory.get(), out));
    }

    /** Returns a flow of the one value of the future that the factory makes. Cancelling the flow cancels the future. */
    public static <T> Pipe<T> fromFuture(
            Supplier<? extends java.util.concurrent.CompletionStage<? extends @Nullable T>> factory) {
        return Pipe.generate(
                "fromFuture",
                (out, context) -> emit(Coroutines.valueOf(factory.get().toCompletableFuture()), out));
    }

    /**
     * Returns a flow of the one value that {@code start} passes to its callback. A second outcome is ignored, with a
     * warning.
     */
    public static <T> Pipe<T> fromCallback(Consumer<Done<T>> start) {
        return Pipe.generate("fromCallback", (out, context) -> {
            CompletableFuture<@Nullable T> outcome = new CompletableFuture<>();
            start.accept((error, value) -> {
                boolean first = error != null ? outcome.completeExceptionally(error) : outcome.complete(value);
                if (!first && !outcome.isCancelled())
                    context.warn("fromCallback: done was called more than once; the first call counts");
            });
            emit(Coroutines.valueOf(outcome), out);
        });
    }

    /** Writes each text, as UTF-8, or bytes to a sink, which it flushes and leaves open. The values go on. */
    public static <T> Stage<T, T> writeTo(okio.Sink sink) {
        Stage<T, T> stage = context -> (chunk, out) -> {
            Buffer buffer = new Buffer().write(bytes(chunk));
            sink.write(buffer, buffer.size());
            sink.flush();
            out.emit(chunk);
        };
        return stage.named("writeTo");
    }

    /** Joins the texts, as UTF-8, or bytes into one file, whose base is the root. */
    public static <T> Stage<T, PipeFile> gather(String relative) {
        Stage<T, PipeFile> stage = context -> new Stage.Handler<>() {
            private final Spool spool = context.spool();

            @Override
            public void onItem(T chunk, Emitter<PipeFile> out) throws IOException {
                spool.write(bytes(chunk));
            }

            @Override
            public void onEnd(Emitter<PipeFile> out) throws IOException {
                out.emit(context.newFile(relative, "").withContents(spool.finish()));
            }

            @Override
            public void close() throws IOException {
                spool.close();
            }
        };
        return stage.named("gather");
    }

    private static byte[] bytes(Object chunk) {
        if (chunk instanceof byte[] bytes) return bytes;
        if (chunk instanceof ByteString bytes) return bytes.toByteArray();
        if (chunk instanceof CharSequence text) return text.toString().getBytes(UTF_8);
        throw new KpipeException(
                "only texts and bytes can be written, not a " + chunk.getClass().getSimpleName());
    }

    private static <T> void emit(@Nullable T value, Emitter<T> out) {
        if (value != null) out.emit(value);
    }
}
