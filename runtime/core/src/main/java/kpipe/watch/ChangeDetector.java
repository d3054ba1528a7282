package kpipe.watch;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import kpipe.Internal;
import kpipe.codec.Sha256;
import kpipe.glob.SlashPath;
import kpipe.task.Event;
import kpipe.task.Pipeline;
import kpipe.task.Project;

/** Finds the changes to the files that runs have seen. */
@Internal
public final class ChangeDetector implements AutoCloseable {
    private static final int LONGEST_STREAK = 5;
    private static final long PAUSE_MILLIS = 1500;
    private static final int MOST_AT_A_GLANCE = 8;

    /** A file that changed during the last run, and for how many runs in a row it has. */
    private record Echo(String digest, int streak) {}

    private final Pipeline pipeline;
    private final String root;
    private final FolderEvents sensor;
    private final Duration delay;
    private Map<String, Echo> echoes = new HashMap<>();

    /** Warnings go to the pipeline's listeners. */
    public ChangeDetector(Pipeline pipeline, WatchOptions options) {
        this.pipeline = pipeline;
        this.root = Project.of(pipeline).root();
        this.delay = options.delay;
        this.sensor = new FolderEvents(root, options.polling, this::warn);
    }

    /**
     * What changed during the run that has just ended. A task may write without kpipe's knowing, so a file that comes out
     * the same as after the last run is no change, nor one that keeps changing whenever programs run.
     */
    public List<Change> afterRun(List<WatchedFiles> seen) {
        boolean ranProgram = seen.stream().anyMatch(WatchedFiles::ranProgram);
        for (WatchedFiles each : seen) seen.forEach(each::share);
        Map<String, Change.Kind> changes = look(seen);
        if (ranProgram) pauseIfSuspect(seen, changes);
        Map<String, Echo> now = new HashMap<>();
        for (String path : List.copyOf(changes.keySet())) {
            Echo last = echoes.get(path);
            Echo echo = new Echo(digest(path), last == null ? 1 : last.streak() + 1);
            now.put(path, echo);
            boolean same = last != null && last.digest().equals(echo.digest());
            boolean endless = ranProgram && echo.streak() >= LONGEST_STREAK;
            if (endless && !same)
                warn(
                        SlashPath.relative(root, path)
                                + " changes in every run, and its last change starts no more: if a program writes it, exclude it from the patterns; if you did, save it again");
            if (same || endless) changes.remove(path);
        }
        echoes = now;
        return list(changes);
    }

    /** Waits for the next changes. */
    public List<Change> await(List<WatchedFiles> seen) throws InterruptedException {
        while (true) {
            Set<String> paths = sensor.await(delay, path -> seen.stream().anyMatch(each -> each.concerns(path)));
            Map<String, Change.Kind> changes = new TreeMap<>();
            if (paths == null || !glance(paths, seen, changes) || changes.isEmpty())
                look(seen).forEach(changes::put);
            if (changes.isEmpty()) continue;

            echoes.keySet().removeAll(changes.keySet());
            return list(changes);
        }
    }

    @Override
    public void close() {
        sensor.close();
    }

    /** Someone who keeps saving looks just like a program that writes, except that they also do it between runs. */
    private void pauseIfSuspect(List<WatchedFiles> seen, Map<String, Change.Kind> changes) {
        if (changes.keySet().stream()
                .map(echoes::get)
                .noneMatch(echo -> echo != null && echo.streak() >= LONGEST_STREAK - 2)) return;
        try {
            Thread.sleep(PAUSE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return;
        }
        Map<String, Change.Kind> meanwhile = look(seen);
        echoes.keySet().removeAll(meanwhile.keySet());
        meanwhile.forEach(changes::putIfAbsent);
    }

    /** The usual save changes files that are known, and leaves nothing else. Returns whether that is all there is. */
    private boolean glance(Set<String> paths, List<WatchedFiles> seen, Map<String, Change.Kind> changes) {
        if (paths.size() > MOST_AT_A_GLANCE) return false;
        for (String path : paths) {
            boolean known = false;
            for (WatchedFiles each : seen) known |= each.refresh(path, changes);
            if (!known
                    && (sensor.leadsToFolder(path)
                            || new File(path).exists()
                            || seen.stream().anyMatch(each -> each.holds(path)))) return false;
        }
        return true;
    }

    /** Looks again after it has begun to listen to a folder, since something may have happened there just before. */
    private Map<String, Change.Kind> look(List<WatchedFiles> seen) {
        Map<String, Change.Kind> changes = new TreeMap<>();
        follow(seen);
        do {
            sensor.clear();
            for (WatchedFiles each : seen) each.refresh(changes);
        } while (follow(seen));
        return changes;
    }

    private boolean follow(List<WatchedFiles> seen) {
        Set<String> folders = new HashSet<>();
        for (WatchedFiles each : seen) folders.addAll(each.folders());
        return sensor.follow(folders);
    }

    private List<Change> list(Map<String, Change.Kind> changes) {
        List<Change> list = new ArrayList<>();
        changes.forEach((path, kind) -> list.add(new Change(kind, SlashPath.relative(root, path))));
        return list;
    }

    private void warn(String message) {
        Project.of(pipeline).emit(new Event.Warning(null, message));
    }

    static String digest(String path) {
        if (!new File(path).isFile()) return "";
        try (InputStream in = new FileInputStream(path)) {
            return Sha256.of(in);
        } catch (IOException e) {
            return "";
        }
    }
}
