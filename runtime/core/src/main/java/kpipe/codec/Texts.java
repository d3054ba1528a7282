package kpipe.codec;

import kpipe.Internal;

/**
 * Keeps one copy of a path or digest that several tables of a run hold. In a task of tens of thousands of files, the
 * copies would be a third of its memory. That takes time, so a process begins only once it has seen that many.
 */
@Internal
public final class Texts {
    private static final int FEW = 120_000;

    /** Threads may lose a count, which does no harm. */
    private static int count;

    private Texts() {}

    /** Returns an equal text. */
    public static String shared(String text) {
        if (count >= FEW) return text.intern();
        count++;
        return text;
    }
}
