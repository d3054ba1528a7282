package kpipe.file;

import java.util.concurrent.Semaphore;

/**
 * Bounds the files that the whole process has open, since the system's limit is per process too. A writer may go on
 * to take a reader's turn but never the reverse, so turns cannot deadlock.
 */
enum OpenFiles {
    READERS,
    WRITERS;

    @SuppressWarnings("ImmutableEnumChecker") // Shared by design.
    private final Semaphore turns = new Semaphore(32);

    void acquire() {
        turns.acquireUninterruptibly();
    }

    void release() {
        turns.release();
    }
}
