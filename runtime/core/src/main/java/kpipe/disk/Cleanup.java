package kpipe.disk;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import kpipe.KpipeException;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Removes outputs on behalf of one task's {@link Ownership}. It is the only code that does, and takes real paths. */
final class Cleanup {
    private final Ownership task;
    private final RunOutputs run;

    Cleanup(Ownership task) {
        this.task = task;
        this.run = task.run;
    }

    /** Also removes the folders that this leaves empty, if a task made them. */
    void removeStale(List<String> paths, Disk disk) {
        remove(paths, this::whyStale, true, disk);
    }

    void remove(List<String> paths, String reason, Disk disk) {
        remove(paths, claim -> reason, false, disk);
    }

    /** Clears the way for a file, as far as the folder holds only old outputs. */
    void removeFolder(String folder, Disk disk) {
        List<String> below = new ArrayList<>();
        for (String path : run.claims().all().keySet()) if (SlashPath.isAtOrBelow(folder, path)) below.add(path);
        remove(below, "a file takes the place of " + disk.display(folder), disk);
    }

    /** On a disk that ignores the difference, an old output gives way to the new spelling, and a new one is an error. */
    void removeOtherSpelling(String path, Disk disk) {
        String other = otherSpelling(path, disk);
        if (other == null) return;
        if (run.written(other) != null) {
            Set<String> both = new TreeSet<>(List.of(disk.display(other), disk.display(path)));
            throw new KpipeException(
                    String.join(" and ", both) + " are one file on this disk, which ignores how their names differ",
                    "rename one of them");
        }
        remove(List.of(other), "it is now spelled " + disk.display(path), disk);
    }

    /** Two spellings of a folder may share it, so only the task's own old one gives way. */
    void removeOtherSpellingOfFolder(String folder, Disk disk) {
        String other = otherSpelling(folder, disk);
        if (other == null || task.folders.contains(other)) return;
        List<String> below = new ArrayList<>();
        for (String path : run.claims().pathsOf(task.owner)) {
            Claim claim = run.claims().get(path);
            if (claim != null && claim.owner().equals(task.owner) && SlashPath.isAtOrBelow(other, path))
                below.add(path);
        }
        remove(below, "its folder is now spelled " + disk.display(folder), disk);
    }

    private @Nullable String otherSpelling(String path, Disk disk) {
        String other = run.otherSpelling(path);
        try {
            return other != null && Spelling.isSameFile(other, path, run.scratch) ? other : null;
        } catch (IOException e) {
            throw Failures.cannot("write", disk.display(path), e);
        }
    }

    private void remove(List<String> paths, Function<Claim, String> reason, boolean withEmptyFolders, Disk disk) {
        if (paths.isEmpty()) return;
        Claims claims = run.claims();
        run.keepOnlyCopies(run.sourcesOf(
                paths.stream().map(claims::get).filter(Objects::nonNull).toList()));
        // In this order, a folder comes after all that it holds.
        NavigableSet<String> open = new TreeSet<>(paths);
        for (String path; (path = open.pollLast()) != null; ) {
            synchronized (run) {
                Claim claim = claims.get(path);
                if (claim == null || run.written(path) != null || !removeIfOwn(path, claim, reason, disk)) continue;
                Claim parent = claims.get(SlashPath.parent(path));
                if (withEmptyFolders && parent != null && parent.kind() == Claim.Kind.FOLDER)
                    open.add(SlashPath.parent(path));
            }
        }
    }

    /** What is not as the build left it stays, and is nobody's. Returns whether the claim has ended either way. */
    private boolean removeIfOwn(String path, Claim claim, Function<Claim, String> reason, Disk disk) {
        String folder = SlashPath.parent(path);
        // Behind a folder that has become a link lies somebody else's file.
        Stat stat =
                folder.equals(RealPaths.ofExisting(folder)) && !task.programs().isUntracked(path)
                        ? disk.stat(path, false)
                        : null;
        if (stat != null && stat.isFolder() && claim.isFolder()) {
            if (!disk.removeIfEmpty(path)) {
                run.claims().put(path, claim.withKind(Claim.Kind.FOLDER));
                return false;
            }
        } else if (stat != null && task.isUnedited(path, claim, disk)) {
            if (!claim.owner().equals(task.owner) && task.hasRead(path)) return false;
            disk.remove(path, false, reason.apply(claim));
            if (claim.isLink()) run.paths.forget();
        }
        run.claims().release(path);
        return true;
    }

    private String whyStale(Claim claim) {
        if (!claim.source().isEmpty() && run.isMissing(claim.source()))
            return "its source " + claim.source() + " is gone";
        return claim.variant().equals(task.variant())
                ? "the task no longer writes it"
                : "the task wrote it with other options";
    }
}
