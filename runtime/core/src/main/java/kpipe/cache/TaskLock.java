package kpipe.cache;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.disk.Stat;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Keeps other processes, and other pipelines in this one, from running the same cached task of one project. */
final class TaskLock implements AutoCloseable {
    /** Closing any handle of a file drops the process's lock on it, so a second one must not even be opened. */
    private static final Set<String> HELD = ConcurrentHashMap.newKeySet();

    private static final long POLL_MILLIS = 20;

    private final File file;
    private @Nullable RandomAccessFile handle;
    private boolean held;

    private TaskLock(File file) {
        this.file = file;
    }

    /** The prefix is that of the task's files in the project's state. */
    static TaskLock acquire(String prefix, String task, CachedTask.Host host) throws IOException {
        TaskLock lock = new TaskLock(new File(prefix + ".lock").getCanonicalFile());
        try {
            for (int round = 0; !lock.attempt(); round++) {
                if (round == 0) host.log("Waiting for another run of '" + task + "'");
                Thread.sleep(POLL_MILLIS);
            }
            return lock;
        } catch (InterruptedException e) {
            lock.close();
            Thread.currentThread().interrupt();
            throw Failures.cancelled();
        } catch (IOException e) {
            lock.close();
            throw e;
        }
    }

    /** The time by the clock of the project's file system, in nanoseconds. */
    long now() throws IOException {
        file.setLastModified(System.currentTimeMillis());
        Stat stat = Stat.of(file.getPath(), true);
        return stat == null ? 0 : stat.changed();
    }

    @Override
    public void close() {
        try {
            if (handle != null) handle.close();
        } catch (IOException e) {
            // Nothing was written, and the lock ends with the process.
        }
        if (held) HELD.remove(file.getPath());
    }

    private boolean attempt() throws IOException {
        held = held || HELD.add(file.getPath());
        if (!held) return false;
        if (handle == null) handle = new RandomAccessFile(file, "rw");
        return handle.getChannel().tryLock() != null;
    }
}
