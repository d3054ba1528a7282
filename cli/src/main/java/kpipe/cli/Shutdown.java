package kpipe.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import kpipe.KpipeException;
import kpipe.process.Child;
import kpipe.task.Pipeline;
import kpipe.task.Pipelines;
import kpipe.task.Project;
import kpipe.task.Run;
import org.jspecify.annotations.Nullable;

/** Ends the process in good order on a signal, or when a library calls {@code System.exit}. */
final class Shutdown extends Thread {
    private static final long GRACE_SECONDS = 6;

    private final Console console;
    private final CountDownLatch commandEnded = new CountDownLatch(1);
    private volatile boolean begun;
    private volatile @Nullable Run run;
    private volatile @Nullable Pipeline pipeline;
    private volatile @Nullable Thread idler;

    Shutdown(Console console) {
        this.console = console;
    }

    /** Sets the pipeline to close on a signal, and the run to cancel. If a signal has come, it cancels the run now. */
    void track(Pipeline current, @Nullable Run next) {
        pipeline = current;
        run = next;
        if (begun && next != null) next.cancel();
    }

    /** Runs a wait that a signal interrupts at once. */
    <T> T idle(Wait<T> wait) throws InterruptedException {
        idler = Thread.currentThread();
        try {
            if (begun) throw new InterruptedException();
            return wait.get();
        } finally {
            idler = null;
        }
    }

    interface Wait<T> {
        T get() throws InterruptedException;
    }

    boolean hasBegun() {
        return begun;
    }

    /** Ends the process from the main thread. If a signal came first, the signal's exit code is kept. */
    void exit(int code) {
        commandEnded.countDown();
        if (!begun) System.exit(code);
    }

    @Override
    public void run() {
        if (commandEnded.getCount() == 0) return;
        begun = true;
        Throwable exitCall = findExitCall();
        if (exitCall != null) console.error(exitCall);
        Run next = run;
        if (next != null) next.cancel();
        Thread waiting = idler;
        if (waiting != null) waiting.interrupt();
        Pipeline current = pipeline;
        if (current != null) {
            current.close();
            // The task that called exit never ends, so the others get only a moment.
            if (!awaitCommand(exitCall == null ? GRACE_SECONDS : 1))
                Project.of(current).background().runs().forEach(Pipelines::abandon);
        }
        Child.stop(ProcessHandle.current().children().toList());
        if (exitCall != null) Runtime.getRuntime().halt(Exit.TASK_FAILED);
    }

    private boolean awaitCommand(long seconds) {
        try {
            return commandEnded.await(seconds, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            return false;
        }
    }

    private static @Nullable Throwable findExitCall() {
        for (StackTraceElement[] stack : Thread.getAllStackTraces().values()) {
            for (StackTraceElement frame : stack) {
                if (!frame.getClassName().equals("java.lang.Runtime")
                        || !frame.getMethodName().equals("exit")) continue;
                Throwable call = new KpipeException(
                        "a library called System.exit before the run had ended", "run it as a program, with exec");
                call.setStackTrace(stack);
                return call;
            }
        }
        return null;
    }
}
