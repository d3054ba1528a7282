package kpipe.node.worker;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import kpipe.trace.Tracer;
import org.jspecify.annotations.Nullable;

/**
 * The idle workers of a pipeline, which stay warm until it is closed. A job never waits for a worker, since the one that
 * it waited for might be waiting for the job's own flow.
 */
final class Workers implements AutoCloseable {
    private static final int MOST_IDLE = Math.max(12, 3 * Runtime.getRuntime().availableProcessors());

    /** The one that has been idle the longest comes first. */
    private final List<Worker> idle = new ArrayList<>();

    private final Set<String> warned = new HashSet<>();
    private final Object startLock = new Object();
    private @Nullable Path scripts;
    private @Nullable Tracer tracer;
    private boolean isClosed;

    /** Returns null if no idle worker has this key. */
    synchronized @Nullable Worker take(String key) {
        for (int i = idle.size() - 1; i >= 0; i--) if (idle.get(i).key.equals(key)) return idle.remove(i);
        return null;
    }

    /** Returns true only once for each key, so that a warning is not given for every file. */
    synchronized boolean isFirstWarning(String key) {
        return warned.add(key);
    }

    void start(Worker worker, String dir) {
        NodeProgram.find(dir);
        Path folder;
        Tracer chosen;
        synchronized (startLock) {
            folder = scripts = scripts != null && scripts.toFile().exists() ? scripts : NodeProgram.scripts();
            chosen = tracer = tracer != null ? tracer : NodeProgram.tracer();
        }
        worker.start(dir, folder, chosen);
    }

    void giveBack(Worker worker) {
        Worker surplus;
        synchronized (this) {
            idle.add(worker);
            surplus = isClosed || idle.size() > MOST_IDLE ? idle.remove(0) : null;
        }
        if (surplus != null) retire(List.of(surplus));
    }

    static void retire(List<Worker> workers) {
        for (Worker worker : workers) worker.dismiss();
        for (Worker worker : workers) worker.stop(true);
    }

    @Override
    public void close() {
        List<Worker> leaving;
        synchronized (this) {
            isClosed = true;
            leaving = List.copyOf(idle);
            idle.clear();
        }
        retire(leaving);
    }
}
