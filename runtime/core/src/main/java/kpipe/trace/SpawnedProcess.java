package kpipe.trace;

import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A child that {@link Spawn} started. Its pipes end when the last process that holds them has closed them. */
final class SpawnedProcess extends Process {
    private final ProcessHandle handle;
    private final Redirects streams;
    private final CompletableFuture<Integer> exit = new CompletableFuture<>();
    private final Thread waiter;

    SpawnedProcess(int pid, Redirects streams) {
        // A child can be found until it has been waited for.
        this.handle = ProcessHandle.of(pid).orElseThrow();
        this.streams = streams;
        this.waiter = Threads.start("wait", () -> exit.complete(Libc.waitFor(pid)));
    }

    @Override
    public OutputStream getOutputStream() {
        return streams.input;
    }

    @Override
    public InputStream getInputStream() {
        return streams.output;
    }

    @Override
    public InputStream getErrorStream() {
        return streams.errors;
    }

    @Override
    public int waitFor() throws InterruptedException {
        if (isAlive()) waiter.join();
        return exitValue();
    }

    @Override
    public boolean waitFor(long timeout, TimeUnit unit) throws InterruptedException {
        if (isAlive()) unit.timedJoin(waiter, timeout);
        return !isAlive();
    }

    @Override
    public CompletableFuture<Process> onExit() {
        return exit.thenApplyAsync(code -> this);
    }

    @Override
    public int exitValue() {
        if (isAlive()) throw new IllegalThreadStateException("the process has not exited");
        return exit.join();
    }

    @Override
    public boolean isAlive() {
        return !exit.isDone();
    }

    @Override
    public boolean supportsNormalTermination() {
        return true;
    }

    @Override
    public void destroy() {
        if (isAlive()) handle.destroy();
        streams.closeOwnSide();
    }

    @Override
    public Process destroyForcibly() {
        if (isAlive()) handle.destroyForcibly();
        streams.closeOwnSide();
        return this;
    }

    @Override
    public ProcessHandle toHandle() {
        return handle;
    }
}
