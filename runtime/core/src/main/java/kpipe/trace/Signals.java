package kpipe.trace;

import java.io.IOException;
import java.util.List;

/**
 * Keeps signals from breaking file calls. A program waits for the tracer in calls that never wait otherwise. If a signal
 * arrives before the tracer has taken the call up, and its handler lacks {@code SA_RESTART}, the call fails with {@code
 * EINTR}. A shell such as dash would then take a file for missing because one of its children had just ended.
 */
final class Signals {
    private static final int SIGUSR1 = 10;
    private static final int SIGUSR2 = 12;
    private static final int SIGALRM = 14;
    private static final int SIGCHLD = 17;
    private static final int SIGVTALRM = 26;
    private static final int SIGPROF = 27;
    private static final long SA_RESTART = 0x10000000;

    /** The signals that programs get in the course of their ordinary work. */
    static final List<Integer> WATCHED = List.of(SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD, SIGVTALRM, SIGPROF);

    private boolean mayInterrupt;

    /** Looks at an {@code rt_sigaction} before it happens. */
    void beforeSetting(int signal, long action, Tracee tracee) throws IOException {
        Long handler = action == 0 ? null : tracee.word(action);
        // The handlers 0 and 1 stand for the default and for ignoring.
        Long flags = handler == null || handler == 0 || handler == 1 ? null : tracee.word(action + 8);
        if (flags == null || (flags & SA_RESTART) != 0) return;
        // Programs use alarms and the user signals to break out of a wait, so those must go on interrupting.
        if (signal == SIGCHLD || signal == SIGVTALRM || signal == SIGPROF)
            tracee.setWord(action + 8, flags | SA_RESTART);
        else mayInterrupt = true;
    }

    /** Whether a program has a handler that could make a file call fail. */
    boolean mayInterrupt() {
        return mayInterrupt;
    }
}
