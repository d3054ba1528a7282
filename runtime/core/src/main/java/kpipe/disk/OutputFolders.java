package kpipe.disk;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.file.FileKind;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** The folders of one {@code dest}, which are made and claimed as they are needed. Safe for several threads. */
final class OutputFolders {
    private final Disk disk;
    private final Ownership task;
    private final @Nullable Integer mode;
    /** The folders known to exist, and for each whether it was made here and so holds nothing older. */
    private final Map<String, Boolean> known = new ConcurrentHashMap<>();

    OutputFolders(Disk disk, @Nullable Integer mode) {
        this.disk = disk;
        this.task = disk.ownership();
        this.mode = mode;
    }

    /** Returns whether the folder is new. */
    boolean make(String folder) throws IOException {
        Boolean isNew = known.get(folder);
        if (isNew != null) return isNew;
        boolean holdsProject = SlashPath.isAtOrBelow(folder, disk.projectRoot()) && new File(folder).isDirectory();
        if (!holdsProject) make(SlashPath.parent(folder));
        synchronized (task.run) {
            isNew = known.get(folder);
            if (isNew == null) isNew = !holdsProject && makeOne(folder);
            known.put(folder, isNew);
            return isNew;
        }
    }

    /** For when another task has removed a folder that it left empty. */
    void forget() {
        known.clear();
    }

    /** The folder takes the place of an old output, or of the task's own old link. */
    private boolean makeOne(String folder) throws IOException {
        Claims claims = task.claims();
        String real = task.run.paths.ofEntry(folder);
        Claim claim = claims.get(real);
        if (claim == null && !task.folders.contains(real)) task.cleanup.removeOtherSpellingOfFolder(real, disk);
        if (claim != null && claim.isLink() && task.ownWrite(real) != null)
            throw new IOException(
                    "it would go through " + disk.display(folder) + ", a link that this task has just made");
        Stat stat = disk.stat(folder, false);
        boolean leadsToFolder = stat != null && stat.kind() == FileKind.LINK && new File(folder).isDirectory();
        boolean isOwn = claim != null && claim.owner().equals(task.owner);
        if (stat != null && !stat.isFolder() && claim != null && (isOwn || !leadsToFolder)) {
            task.cleanup.remove(List.of(real), "a folder takes its place", disk);
            stat = disk.stat(folder, false);
        }
        boolean isFirstUse = task.folders.add(real);
        List<String> states = List.of(mode == null ? "" : Integer.toOctalString(mode));
        if (stat == null) {
            claims.put(real, new Claim(task.owner, task.variant(), Claim.Kind.FOLDER, states, ""));
            // The second call is there to say why the first one failed.
            if (!new File(folder).mkdir() && !new File(folder).isDirectory()) Files.createDirectory(Path.of(folder));
            if (mode != null) Stat.setMode(folder, mode);
            return true;
        }
        if (!stat.isFolder() && !leadsToFolder)
            throw new IOException("the file " + disk.display(folder) + " is in the way");
        // As in a clean build, a folder has the mode that the first write of its maker asks for.
        if (isFirstUse && stat.isFolder() && isOwn && claim != null && claim.isFolder()) {
            if (mode != null ? stat.mode() != mode : !claim.states().equals(states))
                Stat.setMode(folder, mode != null ? mode : defaultMode(folder));
            claims.put(real, new Claim(task.owner, task.variant(), claim.kind(), states, ""));
        }
        return false;
    }

    /** Java cannot ask for the umask, but can see its effect. */
    private int defaultMode(String folder) throws IOException {
        Path trial = Files.createDirectory(Path.of(disk.scratch().temporaryIn(SlashPath.parent(folder))));
        try {
            return requireNonNull(Stat.of(trial.toString(), false)).mode();
        } finally {
            Files.delete(trial);
        }
    }
}
