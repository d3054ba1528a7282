package kpipe.disk;

import java.util.concurrent.Semaphore;

/**
 * Bounds the files that the whole process has open, since the system's limit is per process too. A writer may go on
 * to take a reader's slot but never the reverse, so they cannot deadlock.
 */
enum OpenFiles {
    READERS,
    WRITERS;

    @SuppressWarnings("ImmutableEnumChecker") // Shared by design.
    private final Semaphore slots = new Semaphore(32);

    void acquire() {
        slots.acquireUninterruptibly();
    }

    void release() {
        slots.release();
    }
}
