package kpipe.trace;

import java.util.function.Consumer;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** What one trace finds. Accesses go on to the listener, and the first reason to distrust the trace is kept. */
final class Findings {
    /** How long the processes that outlive a program get to end. */
    static final long GRACE_MILLIS = 500;

    static final String LEFT_RUNNING = "it left a process running";

    private final Consumer<FileAccess> listener;
    private volatile @Nullable String gap;

    Findings(Consumer<FileAccess> listener) {
        this.listener = listener;
    }

    void report(FileAccess access) {
        String destination = access.destination();
        if (isVirtual(access.path()) && (destination == null || isVirtual(destination))) return;
        try {
            listener.accept(access);
        } catch (RuntimeException | Error e) {
            miss("its access to " + access.path() + " could not be recorded: " + Failures.describe(e));
        }
    }

    /** Notes that accesses went unseen, and why. */
    synchronized void miss(String reason) {
        if (gap == null) gap = reason;
    }

    /** Returns the given coverage unless something was missed. */
    Coverage coverageOr(Coverage otherwise) {
        String reason = gap;
        return reason == null ? otherwise : new Coverage(Coverage.Level.INCOMPLETE, reason);
    }

    private static boolean isVirtual(String path) {
        return isIn(path, "/proc") || isIn(path, "/sys") || (isIn(path, "/dev") && !isIn(path, "/dev/shm"));
    }

    private static boolean isIn(String path, String folder) {
        return path.startsWith(folder) && (path.length() == folder.length() || path.charAt(folder.length()) == '/');
    }
}
