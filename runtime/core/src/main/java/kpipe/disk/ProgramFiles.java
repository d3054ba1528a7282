package kpipe.disk;

import java.io.File;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import kpipe.Internal;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;

/** The part of a task's {@link Ownership} that concerns its programs: what they may see, and what they have changed. */
@Internal
public final class ProgramFiles {
    private final Ownership task;
    private final RunOutputs run;
    private final OldOutputs old;
    private final List<GlobList> untracked = new CopyOnWriteArrayList<>();
    private boolean isCleared;

    ProgramFiles(Ownership task) {
        this.task = task;
        this.run = task.run;
        this.old = new OldOutputs(task);
    }

    /** From now on, what the patterns match is neither an input nor an output, and nor is anything below it. */
    public void untrack(Access.Untracked files) {
        untracked.add(GlobList.onDisk(files.patterns(), files.dir(), true, false, path -> new File(path).exists()));
    }

    /** Returns whether the task has said so of this path or of a folder above it. */
    public boolean isUntracked(String path) {
        if (untracked.isEmpty()) return false;
        String spelled = run.asSpelled(path);
        for (GlobList list : untracked) {
            // A folder counts if all that it may hold does.
            if (list.matches(spelled + "/\u0001/\u0001", false)) return true;
            for (String each = spelled; !each.equals("/"); each = SlashPath.parent(each))
                if (list.matches(each, each.length() < spelled.length())) return true;
        }
        return false;
    }

    /** Moves what the task's programs wrote in earlier runs out of their sight. */
    public synchronized void hideOldOutputs(Disk disk) {
        if (isCleared || !task.claimsFiles) return;
        isCleared = true;
        old.setAside(
                (path, claim) -> claim.kind() == Claim.Kind.PROGRAM_FILE || claim.kind() == Claim.Kind.OUTPUT_FOLDER,
                disk);
    }

    /** Does the same for old outputs below the folders that the task has filled so far, which are likely stale. */
    public void hideLeftovers(Disk disk) {
        Set<String> filled = task.realDestinations();
        if (task.claimsFiles && !filled.isEmpty())
            old.setAside((path, claim) -> claim.kind() == Claim.Kind.FILE && Ownership.isWithin(filled, path), disk);
    }

    /** Does the same for those of the paths that are the task's old outputs. */
    public void hide(Collection<String> paths, Disk disk) {
        Set<String> real = new HashSet<>();
        for (String path : paths) real.add(run.paths.ofEntry(path));
        old.setAside((path, claim) -> !claim.isFolder() && real.contains(path), disk);
    }

    /**
     * Returns whether a clean build would find nothing at a path before this task ran: it is an output of the task, or
     * a folder that the task made and that holds nothing else.
     */
    public boolean isOwn(String path) {
        return task.claimsFiles && isOwnEntry(run.paths.ofEntry(path));
    }

    /** A traced program has read a file, from which it may have made any of its outputs. */
    public void read(String path, Stat stat) {
        task.readReal(run.asReal(path), stat);
    }

    /** Takes what a program has made at a path, and returns the record of that. */
    public Access.Output adopt(String path, Stat stat, Role wanted, Disk disk) {
        String state = FileState.of(path, stat, disk, task.hasher);
        PipeFile file = FileFields.create(
                        disk.projectRoot(),
                        path,
                        stat.isFile() ? disk.contentsOf(path, stat.size()).known(state) : null)
                .withMode(stat.mode());
        if (!stat.isFile()) file = stat.isFolder() ? file.asDirectory() : file.asLink(disk.readLink(path));
        return new Access.Output(path, file, null, false, stat, claim(path, state, wanted, disk), null);
    }

    private Role claim(String path, String state, Role wanted, Disk disk) {
        if (state.equals(FileState.FOLDER)) {
            if (wanted != Role.SOURCE && wanted != Role.FOUND && task.claimsFiles)
                run.claims()
                        .put(
                                run.paths.ofEntry(path),
                                new Claim(task.owner, task.variant(), Claim.Kind.FOLDER, List.of(""), ""));
            task.keepFolder(path, Role.OUTPUT);
            return Role.OUTPUT;
        }
        Ownership.Write write =
                task.decide(path, () -> state, state.startsWith(FileState.LINK), null, wanted, null, disk);
        task.finish(write, disk);
        return write.role();
    }

    /** A program has edited a file in place. Another task's output stays that task's, and goes when its source does. */
    public void edited(String path, String before, Supplier<String> after) {
        synchronized (run) {
            String real = run.paths.ofEntry(path);
            Claim claim = run.claims().get(real);
            if (claim != null && claim.states().contains(before))
                run.claims().put(real, claim.withStates(List.of(after.get())));
        }
    }

    /** A program has made something that must never be removed. */
    public void disown(String path) {
        synchronized (run) {
            String real = run.paths.ofEntry(path);
            Claim claim = run.claims().get(real);
            if (claim != null && claim.owner().equals(task.owner)) run.claims().release(real);
        }
    }

    /** A program has deleted these files, so what was made from them is the only copy. */
    public void deleted(Collection<String> files) {
        run.deleting(files);
    }

    /** A program is about to start. Unless all that it does is seen, any source that goes may be its doing. */
    public void starting(boolean isSeen) {
        task.overwrites.programStarting();
        if (!isSeen) run.programStarting();
    }

    /** The trace of a program has turned out to be incomplete. */
    public void wentUnseen() {
        run.programRan();
    }

    /** Links may have come or gone. */
    public void ended() {
        run.paths.forget();
    }

    /** Brings back the old outputs that have not been written anew. */
    synchronized void putBack() {
        old.putBack();
    }

    synchronized void restart() {
        untracked.clear();
        isCleared = false;
    }

    private boolean isOwnEntry(String real) {
        Claim claim = run.claims().get(real);
        if (claim == null || !claim.owner().equals(task.owner)) return false;
        String[] names = claim.isFolder() ? new File(real).list() : null;
        if (names == null) return true;
        for (String name : names) {
            String child = SlashPath.child(real, name);
            if (!name.startsWith(Scratch.TEMPORARY_PREFIX) && !isOwnEntry(child) && !isUntracked(child)) return false;
        }
        return true;
    }
}
