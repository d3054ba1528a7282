package kpipe.trace;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * A program under a seccomp filter of its own. A launcher thread installs the filter, starts the program and ends. A
 * supervisor thread, which has no filter, answers the calls until the kernel says that the filter has no user left.
 */
final class SeccompTrace implements Trace {
    /** @param descriptor the listener, or the negated number of the error that prevented it */
    private record Listener(int descriptor, int launcher, boolean privilegesDropped) {}

    private final Process process;
    private final Findings findings;
    private final Thread supervisor;
    private int stop;

    private SeccompTrace(Process process, Findings findings, Thread supervisor, int stop) {
        this.process = process;
        this.findings = findings;
        this.supervisor = supervisor;
        this.stop = stop;
    }

    static Trace start(ProcessBuilder builder, Findings findings, Path folder) throws IOException {
        for (String word : builder.command())
            if (word.indexOf('\0') >= 0) throw new IOException("invalid null character in command");
        String program = Invocation.program(builder);
        if (SetuidProxy.gainsPrivileges(program)) return untraced(builder, SetuidProxy.reason(program));
        Redirects streams = new Redirects();
        try (Spawn spawn = new Spawn(
                program,
                Spawn.encode(builder.command()),
                Invocation.environment(builder),
                Invocation.folder(builder),
                streams.open(builder),
                false)) {
            Trace trace = launch(spawn, streams, findings, folder);
            if (trace != null) return trace;
            streams.closeOwnSide();
            return untraced(builder, "the kernel refused another seccomp filter");
        } catch (IOException e) {
            streams.closeOwnSide();
            throw new IOException("Cannot run program \"" + program + "\": " + e.getMessage(), e);
        } finally {
            streams.closeProgramSide();
        }
    }

    private static Trace untraced(ProcessBuilder builder, String reason) throws IOException {
        return new NoTrace(builder.start(), new Coverage(Coverage.Level.INCOMPLETE, reason));
    }

    /** Returns null, with nothing started, if the filter is refused. */
    private static @Nullable Trace launch(Spawn spawn, Redirects streams, Findings findings, Path folder)
            throws IOException {
        int[] stop = Libc.pipe();
        CompletableFuture<Listener> listener = new CompletableFuture<>();
        Thread supervisor = Threads.start("supervisor", () -> supervise(listener.join(), stop[0], findings, folder));
        // Under the filter the launcher must load no class, since the supervisor might need the same lock.
        Listener refused = new Listener(-Libc.ENOSYS, 0, false);
        int[] pid = {-Libc.ENOSYS};
        try (NativeMemory memory = new NativeMemory()) {
            SeccompFilter filter = new SeccompFilter(memory);
            Threads.join(Threads.start("launcher", () -> {
                int thread = (int) Libc.syscall(Syscall.GETTID);
                int descriptor = filter.install();
                listener.complete(new Listener(descriptor, thread, filter.hasDroppedPrivileges()));
                if (descriptor >= 0) pid[0] = spawn.startFromDisposableThread();
            }));
        } finally {
            listener.complete(refused);
        }
        if (pid[0] >= 0) return new SeccompTrace(new SpawnedProcess(pid[0], streams), findings, supervisor, stop[1]);
        Threads.join(supervisor);
        Libc.close(stop[1]);
        if (listener.join().descriptor < 0) return null;
        throw Libc.failure(-pid[0]);
    }

    private static void supervise(Listener listener, int stop, Findings findings, Path folder) {
        if (listener.descriptor < 0) {
            Libc.close(stop);
            return;
        }
        Keeper keeper = null;
        try {
            keeper = new Keeper(listener.descriptor, folder);
        } catch (IOException ignored) {
            // With no shell to be had, programs can still be traced. Only a process that is left running would suffer.
        }
        boolean inUse = true;
        try (Notifications calls = new Notifications(listener.descriptor, stop);
                Tracee tracee = new Tracee()) {
            new Supervisor(calls, tracee, findings, listener.launcher, listener.privilegesDropped).serve();
            inUse = calls.wasStopped();
            if (inUse) findings.miss(Findings.LEFT_RUNNING);
        } catch (IOException | RuntimeException | Error e) {
            findings.miss("the tracer failed: " + Failures.describe(e));
        } finally {
            if (keeper != null) keeper.release(inUse);
            Libc.close(listener.descriptor);
            Libc.close(stop);
        }
    }

    @Override
    public Process process() {
        return process;
    }

    @Override
    public Coverage flush() {
        return findings.coverageOr(Coverage.COMPLETE);
    }

    @Override
    public synchronized Coverage finish() {
        if (stop >= 0) {
            Threads.join(supervisor, Findings.GRACE_MILLIS);
            Libc.close(stop);
            stop = -1;
            Threads.join(supervisor);
        }
        return flush();
    }
}
