package kpipe.trace;

/** A program that runs unseen. */
record NoTrace(Process process, Coverage coverage) implements Trace {
    @Override
    public Coverage flush() {
        return coverage;
    }

    @Override
    public Coverage finish() {
        return coverage;
    }
}
