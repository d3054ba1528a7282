package kpipe.cli;

/** Names the exit codes. After a signal, the JVM itself exits with 130 or 143. */
final class Exit {
    static final int SUCCESS = 0;
    static final int TASK_FAILED = 1;
    static final int USAGE = 2;
    static final int BAD_SCRIPT = 3;

    private Exit() {}
}
