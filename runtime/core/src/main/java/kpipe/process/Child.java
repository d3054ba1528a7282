package kpipe.process;

import java.io.Closeable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import kpipe.Internal;
import kpipe.flow.Context;
import kpipe.message.Failures;

/** A running program. Closing it ends it, with every process that it started. */
@Internal
public final class Child implements AutoCloseable {
    private static final long GRACE_MILLIS = 2000;

    /** There is one terminal for the whole process. */
    private static final AtomicInteger ON_TERMINAL = new AtomicInteger();

    private final Process process;
    private volatile List<ProcessHandle> noted = List.of();

    public Child(Process process) {
        this.process = process;
    }

    /** Starts a program for the current task. The caller reads its two output streams as one. */
    public static Child start(ExecOptions options, String... argv) {
        Launch launch = new Launch(Context.current(), List.of(argv), options);
        launch.builder().redirectErrorStream(true);
        return launch.start();
    }

    /** Returns whether a program is running that writes to kpipe's own streams, unseen by kpipe. */
    public static boolean isAnyOnTerminal() {
        return ON_TERMINAL.get() > 0;
    }

    /** Says that a program writes to kpipe's own streams, until the result is closed. */
    public static Closeable onTerminal() {
        ON_TERMINAL.incrementAndGet();
        // What the task has printed must come before what the program prints.
        System.out.flush();
        return ON_TERMINAL::decrementAndGet;
    }

    public Process process() {
        return process;
    }

    /** Returns the exit code. */
    public int waitFor() {
        try {
            return process.waitFor();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.cancelled();
        }
    }

    /** Remembers the processes that it has started so far, so that they are ended even if it ends first. */
    public void noteDescendants() {
        noted = process.descendants().toList();
    }

    @Override
    public void close() {
        List<ProcessHandle> running = new ArrayList<>(noted);
        if (process.isAlive()) running.add(process.toHandle());
        if (!running.isEmpty()) stop(running);
        // Closes the pipes.
        process.destroy();
    }

    /** Asks the processes and their descendants to end, and kills those that do not. An interrupt does not cut it short. */
    public static void stop(List<ProcessHandle> processes) {
        Set<ProcessHandle> tree = withDescendants(processes);
        tree.forEach(ProcessHandle::destroy);
        if (awaitEnd(tree)) return;
        tree = withDescendants(tree);
        tree.forEach(ProcessHandle::destroyForcibly);
        awaitEnd(tree);
    }

    /** Taken before any signal, since a child whose parent has ended can no longer be found. */
    private static Set<ProcessHandle> withDescendants(Collection<ProcessHandle> processes) {
        Set<ProcessHandle> tree = new LinkedHashSet<>(processes);
        for (ProcessHandle process : processes) process.descendants().forEach(tree::add);
        return tree;
    }

    private static boolean awaitEnd(Set<ProcessHandle> tree) {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(GRACE_MILLIS);
        boolean interrupted = false;
        // Only a parent is told of a process's end. One that has ended but is not yet collected has no command.
        while (tree.stream()
                .anyMatch(each -> each.isAlive() && each.info().command().isPresent())) {
            if (System.nanoTime() > deadline) break;
            try {
                Thread.sleep(5);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) Thread.currentThread().interrupt();
        return System.nanoTime() <= deadline;
    }
}
