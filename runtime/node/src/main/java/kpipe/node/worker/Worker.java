package kpipe.node.worker;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import kpipe.KpipeException;
import kpipe.message.Failures;
import kpipe.process.Child;
import kpipe.trace.Coverage;
import kpipe.trace.FileAccess;
import kpipe.trace.Trace;
import kpipe.trace.Tracer;
import org.jspecify.annotations.Nullable;

/** One traced Node process that runs {@code worker.cjs}. One job at a time has it, and an interrupt ends its channel. */
final class Worker {
    private static final int BUFFER = 64 << 10;
    private static final long EXIT_MILLIS = 2000;

    /** V8 would grow its young generation to this size step by step, and copy every syntax tree many times on the way. */
    private static final String LARGE_NURSERY = "--min-semi-space-size=16";

    final String key;
    final WorkerReads reads;

    /** The run of a flow for which it was last found to be up to date. */
    @Nullable
    Object checkedFor;

    /** Hears the accesses of the running job. */
    volatile @Nullable Consumer<FileAccess> listener;

    private @Nullable Trace trace;
    private @Nullable SocketChannel channel;
    InputStream in = InputStream.nullInputStream();
    OutputStream out = OutputStream.nullOutputStream();

    Worker(String key, WorkerReads reads) {
        this.key = key;
        this.reads = reads;
    }

    boolean isStarted() {
        return trace != null;
    }

    void start(String dir, Path scripts, Tracer tracer) {
        ProcessBuilder builder = NodeProgram.builder(
                NodeProgram.find(dir),
                dir,
                List.of(LARGE_NURSERY, scripts.resolve("worker.cjs").toString()));
        builder.redirectOutput(ProcessBuilder.Redirect.INHERIT).redirectError(ProcessBuilder.Redirect.INHERIT);
        try (Listener connections = Listener.open()) {
            builder.environment().put("KPIPE_CHANNEL", connections.invitation());
            trace = tracer.start(builder, this::hear);
            process().getOutputStream().close();
            channel = connections.accept(process());
        } catch (IOException e) {
            Failures.stopIfCancelled();
            throw Failures.cannot("start", "Node", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.cancelled();
        }
        if (channel == null)
            throw new KpipeException(
                    describeEnd() + " before it was ready",
                    "kpipe needs Node.js 18 or later; look at NODE_OPTIONS too");
        in = new BufferedInputStream(Channels.newInputStream(channel), BUFFER);
        out = new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER);
    }

    boolean isAlive() {
        return process().isAlive();
    }

    /** Returns once the listener has heard of every access so far. */
    Coverage flush() {
        return trace == null ? new Coverage(Coverage.Level.INCOMPLETE, "Node did not start") : trace.flush();
    }

    /** Says how the process has ended, once its channel has. */
    String describeEnd() {
        if (!awaitExit()) return "Node closed its channel to kpipe";
        int code = process().exitValue();
        return code > 128 ? "Node was ended by signal " + (code - 128) : "Node exited with code " + code;
    }

    /** Closes the channel, at which an idle worker exits by itself. */
    void dismiss() {
        try {
            if (channel != null) channel.close();
        } catch (IOException ignored) {
            // The process is about to be stopped anyway.
        }
    }

    /** Ends the process, with all that it has started. Unless it was dismissed when idle, it gets no time to finish. */
    void stop(boolean wasDismissed) {
        if (trace == null) return;
        if (wasDismissed) awaitExit();
        new Child(process()).close();
        dismiss();
        trace.finish();
    }

    /** Gives the process a moment to end, and returns whether it has. */
    boolean awaitExit() {
        try {
            return process().waitFor(EXIT_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private Process process() {
        return Objects.requireNonNull(trace).process();
    }

    private void hear(FileAccess access) {
        Consumer<FileAccess> job = listener;
        if (reads.add(access) && job != null) job.accept(access);
    }
}
