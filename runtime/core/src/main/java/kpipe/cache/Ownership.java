package kpipe.cache;

import java.io.File;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import kpipe.file.Disk;
import kpipe.glob.SlashPath;

/**
 * Which files are a task's own during one run. Those of earlier runs are hidden until they are written again, so that
 * the task sees what a clean build would, and are removed if they never are. One that someone edited is neither.
 */
final class Ownership {
    private final TaskState state;
    private final Disk disk;
    private final Function<String, String> stateOf;
    private final Set<String> written = ConcurrentHashMap.newKeySet(Digests.USUAL_FILES);

    /** What the task found before it wrote there. Such a file is edited in place, and never becomes the task's own. */
    private final Set<String> sources = ConcurrentHashMap.newKeySet(Digests.USUAL_FILES);

    private volatile boolean moves;

    Ownership(TaskState state, Disk disk, Function<String, String> stateOf) {
        this.state = state;
        this.disk = disk;
        this.stateOf = stateOf;
    }

    boolean isLeftOver(String path) {
        return state.ownedPaths().contains(path)
                && !written.contains(path)
                && !state.owns(path, Entry.FOLDER)
                && state.owns(path, stateOf.apply(path));
    }

    boolean wrote(String path) {
        return written.contains(path);
    }

    void found(String path) {
        if (!written.contains(path)) sources.add(path);
    }

    boolean isSource(String path) {
        return sources.contains(path);
    }

    /** The task has deleted a file that it read, so its outputs may be the only copies. It owns none from now on. */
    synchronized void disownAll() {
        if (moves) return;
        moves = true;
        for (String path : written) state.disown(path);
        state.flush();
    }

    /** Also clears away left-overs that are a file where a folder is now needed, or the reverse. */
    void aboutToWrite(String path, String fileState) {
        if (moves || state.owns(path, fileState) || sources.contains(path)) return;
        synchronized (this) {
            for (String above = SlashPath.parent(path);
                    SlashPath.isBelow(disk.projectRoot(), above);
                    above = SlashPath.parent(above)) {
                if (isLeftOver(above)) remove(List.of(above));
            }
            if (state.owns(path, Entry.FOLDER))
                remove(state.ownedPaths().stream()
                        .filter(each -> SlashPath.isAtOrBelow(path, each))
                        .toList());
        }
        state.intend(path, fileState);
    }

    void madeFolder(String path) {
        state.confirm(path, Entry.FOLDER);
    }

    void didWrite(String path, String fileState) {
        written.add(path);
        if (moves || sources.contains(path)) state.disown(path);
        else if (!fileState.equals(Entry.FOLDER)) state.confirm(path, fileState);
    }

    /** Removes what the task no longer writes, unless another task has written it since. */
    void removeLeftOvers(Predicate<String> takenOver) {
        List<String> stale = new ArrayList<>();
        for (String path : state.ownedPaths()) {
            if (written.contains(path)) continue;
            if (takenOver.test(path)) state.disown(path);
            else stale.add(path);
        }
        remove(stale);
    }

    /** Of folders, only those go that the task made and that are empty. */
    void remove(List<String> paths) {
        for (String path : paths.stream().sorted(Comparator.reverseOrder()).toList()) {
            if (written.contains(path)) continue;
            if (state.owns(path, Entry.FOLDER)) {
                if (stateOf.apply(path).equals(Entry.FOLDER) && !new File(path).delete()) continue;
            } else if (isLeftOver(path)) {
                disk.remove(List.of(path));
            }
            state.disown(path);
        }
    }
}
