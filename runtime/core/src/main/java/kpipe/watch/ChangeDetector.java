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

/**
 * Finds the changes to {@link WatchedFiles}. Events only tell it where to look, and the files' states decide. It is not
 * safe for several threads.
 */
@Internal
public final class ChangeDetector implements AutoCloseable {
    private static final int LONGEST_STREAK = 5;
    private static final long PAUSE_MILLIS = 1500;
    private static final int MOST_NAMED_PATHS = 8;

    /** Describes a file that changed during the last run: its digest, and in how many runs in a row it has changed. */
    private record Recurrence(String digest, int streak) {}

    private final Pipeline pipeline;
    private final String root;
    private final FolderEvents events;
    private final Duration delay;
    private Map<String, Recurrence> recurrences = new HashMap<>();

    /** Creates a detector whose warnings go to the pipeline's listeners. */
    public ChangeDetector(Pipeline pipeline, WatchOptions options) {
        this.pipeline = pipeline;
        this.root = Project.of(pipeline).root();
        this.delay = options.delay;
        this.events = new FolderEvents(root, options.polling, this::warn);
    }

    /**
     * Returns what changed during the run that has just ended. A task may write without kpipe's knowing, so two kinds
     * of file do not count: one that is the same as after the last run, and one that keeps changing whenever programs
     * run.
     */
    public List<Change> afterRun(List<WatchedFiles> watched) {
        boolean ranProgram = watched.stream().anyMatch(WatchedFiles::ranProgram);
        for (WatchedFiles each : watched) watched.forEach(each::share);
        Map<String, Change.Kind> changes = scan(watched);
        if (ranProgram) pauseIfRecurring(watched, changes);
        Map<String, Recurrence> now = new HashMap<>();
        for (String path : List.copyOf(changes.keySet())) {
            Recurrence last = recurrences.get(path);
            Recurrence recurrence = new Recurrence(digest(path), last == null ? 1 : last.streak() + 1);
            now.put(path, recurrence);
            boolean same = last != null && last.digest().equals(recurrence.digest());
            boolean endless = ranProgram && recurrence.streak() >= LONGEST_STREAK;
            if (endless && !same)
                warn(
                        SlashPath.relative(root, path)
                                + " changes in every run, and its last change starts no more: if a program writes it, exclude it from the patterns; if you did, save it again");
            if (same || endless) changes.remove(path);
        }
        recurrences = now;
        return list(changes);
    }

    /** Waits until at least one file has changed, and returns the changes. */
    public List<Change> await(List<WatchedFiles> watched) throws InterruptedException {
        while (true) {
            Set<String> paths = events.await(delay, path -> watched.stream().anyMatch(each -> each.concerns(path)));
            Map<String, Change.Kind> changes = new TreeMap<>();
            if (paths == null || !checkNamedPaths(paths, watched, changes) || changes.isEmpty())
                scan(watched).forEach(changes::put);
            if (changes.isEmpty()) continue;

            recurrences.keySet().removeAll(changes.keySet());
            return list(changes);
        }
    }

    @Override
    public void close() {
        events.close();
    }

    /**
     * Tells a person who keeps saving from a program that writes, by waiting: only the person also writes between runs.
     */
    private void pauseIfRecurring(List<WatchedFiles> watched, Map<String, Change.Kind> changes) {
        if (changes.keySet().stream()
                .map(recurrences::get)
                .noneMatch(recurrence -> recurrence != null && recurrence.streak() >= LONGEST_STREAK - 2)) return;
        try {
            Thread.sleep(PAUSE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return;
        }
        Map<String, Change.Kind> meanwhile = scan(watched);
        recurrences.keySet().removeAll(meanwhile.keySet());
        meanwhile.forEach(changes::putIfAbsent);
    }

    /**
     * Checks only the paths that events named, which is enough for the usual save. It returns false if a full scan is
     * needed.
     */
    private boolean checkNamedPaths(Set<String> paths, List<WatchedFiles> watched, Map<String, Change.Kind> changes) {
        if (paths.size() > MOST_NAMED_PATHS) return false;
        for (String path : paths) {
            boolean known = false;
            for (WatchedFiles each : watched) known |= each.refresh(path, changes);
            if (!known
                    && (events.leadsToFolder(path)
                            || new File(path).exists()
                            || watched.stream().anyMatch(each -> each.holds(path)))) return false;
        }
        return true;
    }

    /**
     * Scans all the files. It scans again whenever it has begun to listen to a folder, since something may have
     * happened there just before.
     */
    private Map<String, Change.Kind> scan(List<WatchedFiles> watched) {
        Map<String, Change.Kind> changes = new TreeMap<>();
        follow(watched);
        do {
            events.clear();
            for (WatchedFiles each : watched) each.refresh(changes);
        } while (follow(watched));
        return changes;
    }

    private boolean follow(List<WatchedFiles> watched) {
        Set<String> folders = new HashSet<>();
        for (WatchedFiles each : watched) folders.addAll(each.folders());
        return events.follow(folders);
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
