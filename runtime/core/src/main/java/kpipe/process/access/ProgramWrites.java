package kpipe.process.access;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.disk.FileState;
import kpipe.disk.Ownership;
import kpipe.disk.ProgramFiles;
import kpipe.disk.Role;
import kpipe.disk.Stat;
import kpipe.disk.Use;
import kpipe.file.FileKind;
import kpipe.flow.SideBySide;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * What one traced program changed on the disk, and which of that becomes its task's outputs.
 *
 * <p>A program that changes a file which it has read, or the files of version control, keeps state of its own, as a
 * package manager or a generator of migrations does. Its next run need not make the same files again, so nothing that it
 * wrote in such a run is ever taken for an output.
 */
final class ProgramWrites {
    /** What lay at a path before the program first changed it. */
    private static final class Before {
        /** Null if nothing did, or only an output of the task. */
        @Nullable
        Stat stat;

        /** The state of a file that the program had read, and otherwise null. */
        @Nullable
        String state;

        /** Whether the task had written the path earlier in this run. */
        boolean wasWritten;

        boolean isMadeAnew;
    }

    private final Places places;
    private final ProgramReads reads;
    private final Disk disk;
    private final ProgramFiles files;
    private final Map<String, Before> changed = new HashMap<>();

    /** The folders that were moved into place, with all that they hold. */
    private final Set<String> movedFolders = new HashSet<>();

    private final NavigableMap<String, Stat> outputs = new TreeMap<>();
    private final Map<String, String> effects = new TreeMap<>();
    private final List<String> deleted = new ArrayList<>();
    private boolean keepsState;

    ProgramWrites(Places places, ProgramReads reads, Disk disk) {
        this.places = places;
        this.reads = reads;
        this.disk = disk;
        this.files = disk.ownership().programs();
    }

    /** Returns whether the program has changed the path already, so that what it finds there is its own doing. */
    boolean covers(String path) {
        if (changed.containsKey(path)) return true;
        if (movedFolders.isEmpty()) return false;
        for (String above = path; !above.equals("/"); above = SlashPath.parent(above))
            if (movedFolders.contains(above)) return true;
        return false;
    }

    /** Call it before the change happens. */
    void changing(String path, @Nullable Stat stat) {
        Before before = changed.get(path);
        if (before == null) {
            before = new Before();
            boolean isOwn = stat != null && (covers(path) || isTasks(path, stat));
            before.wasWritten = stat != null && isOwn && disk.ownership().wrote(path);
            before.stat = isOwn ? null : stat;
            if (stat != null && !isOwn && reads.hasRead(path)) before.state = FileState.digest(path);
            changed.put(path, before);
        }
        before.isMadeAnew |= stat == null;
    }

    void movingFolderTo(String path) {
        movedFolders.add(path);
    }

    /** Says that what lies at the path is about to be moved, which must not be taken for making something anew. */
    void movingAway(String path) {
        Before before = changed.get(path);
        if (before != null && before.stat != null && before.state == null && !before.isMadeAnew)
            before.state = FileState.ABSENT;
    }

    /** Works out what became of each path. Unless the trace is complete, nothing is taken for an output. */
    void settle(boolean isComplete) {
        for (String folder : movedFolders) addTree(folder);
        for (Map.Entry<String, Before> each : changed.entrySet()) settle(each.getKey(), each.getValue());
        files.ended();
        if (keepsState || !isComplete) {
            for (String path : outputs.keySet()) {
                files.disown(path);
                effects.put(path, "");
            }
            outputs.clear();
        }
        for (String path : outputs.keySet()) {
            reads.madeOutput(path);
            if (requireNonNull(outputs.get(path)).isFolder()) reads.drop(path);
        }
    }

    /** Returns whether the path is an output of the program. Call it after {@link #settle}. */
    boolean isOutput(String path) {
        return outputs.containsKey(path);
    }

    /** Claims the outputs. They are recorded later, after the reads that they rest on. */
    List<Access> adopt(int threadCount) {
        List<Map.Entry<String, Stat>> all = List.copyOf(outputs.entrySet());
        List<Access> notes = new ArrayList<>();
        Set<String> destinations = new HashSet<>();
        for (Map.Entry<String, Stat> each : all) {
            String folder = SlashPath.parent(each.getKey());
            String above = folder;
            while (!above.equals(places.realRoot) && !destinations.contains(above)) above = SlashPath.parent(above);
            if (each.getValue().isFolder() || folder.equals(places.realRoot) || destinations.contains(above)) continue;
            destinations.add(folder);
            if (disk.ownership().writesTo(places.spell(folder)))
                notes.add(new Access.Destination(places.spell(folder)));
        }
        Access[] adopted = new Access[all.size()];
        List<Integer> indexes = new ArrayList<>();
        for (int i = 0; i < all.size(); i++) indexes.add(i);
        Consumer<Integer> adopt = i ->
                adopted[i] = adopt(places.spell(all.get(i).getKey()), all.get(i).getValue());
        if (threadCount > 1 && all.size() > 64) SideBySide.forEach(indexes, threadCount, adopt);
        else indexes.forEach(adopt);
        Collections.addAll(notes, adopted);
        return notes;
    }

    /** Records the changes that are no outputs. */
    void noteEffects() {
        for (Map.Entry<String, Before> each : changed.entrySet())
            if (each.getValue().wasWritten) disk.note(new Access.Superseded(places.spell(each.getKey())));
        effects.forEach((path, reason) -> disk.note(new Access.Effect(places.spell(path), reason)));
        files.deleted(deleted);
    }

    private Access adopt(String path, Stat stat) {
        if (stat.isFile() && !new File(path).canRead())
            return new Access.Effect(path, "its output " + disk.display(path) + " cannot be read");
        return files.adopt(path, stat, Role.PROGRAM, disk);
    }

    private boolean isTasks(String path, Stat stat) {
        Ownership ownership = disk.ownership();
        if (stat.isFolder()) return files.isOwn(path);
        return places.of(path) == Places.Place.PROJECT && (!ownership.isSource(path) || disk.hides(path, stat));
    }

    private void settle(String path, Before before) {
        Stat then = before.stat;
        Stat now = PathResolver.stat(path);
        if (now != null && now.kind() == FileKind.OTHER) now = null;
        if (then == null && now == null) {
            reads.drop(path);
            return;
        }
        if (then != null && now != null && isUntouched(before, then, now)) return;
        Places.Place place = places.of(path);
        String name = places.display(path);
        if (place == Places.Place.OUTSIDE && isTemporary(path)) {
            reads.drop(path);
        } else if (then != null
                && now != null
                && before.state != null
                && now.isFile()
                && now.mode() == then.mode()
                && before.state.equals(FileState.digest(path))) {
            reads.refresh(path, now);
        } else if (place == Places.Place.VERSION_CONTROL) {
            // Commands that only report, such as git status, refresh the index too.
            keepsState |= !name.endsWith("/index");
            effect(path, "a program changed the files of version control");
        } else if (then != null && before.state != null) {
            keepsState = true;
            if (now != null && now.isFile()) files.edited(path, before.state, () -> FileState.digest(path));
            if (now == null) deleted.add(path);
            effect(path, "a program " + (now == null ? "removed" : "changed") + " its input " + name);
        } else if (place == Places.Place.OUTSIDE) {
            effect(path, "a program changed " + name + ", which is outside the project");
        } else if (now != null) {
            outputs.put(path, now);
        } else {
            if (!requireNonNull(then).isFolder()) deleted.add(path);
            effect(path, "a program removed " + name);
        }
    }

    private void effect(String path, String reason) {
        effects.put(path, reason);
        reads.drop(path);
    }

    private static boolean isUntouched(Before before, Stat then, Stat now) {
        if (then.isFolder() && now.isFolder()) return !before.isMadeAnew;
        // A file's times may be too coarse to show a change, so one that was read is compared by its contents.
        return before.state == null
                && then.inode() == now.inode()
                && then.changed() == now.changed()
                && then.modified() == now.modified()
                && then.size() == now.size();
    }

    /** A temporary file lies right in a folder for such files, or below a folder that the program has made there. */
    private boolean isTemporary(String path) {
        String entry = places.temporaryEntry(path);
        Before made = entry == null ? null : changed.get(entry);
        return path.equals(entry) || (made != null && made.isMadeAnew);
    }

    private void addTree(String folder) {
        Stat stat = PathResolver.stat(folder);
        if (stat == null || !stat.isFolder()) return;
        for (String name : Use.namesIn(folder)) {
            String child = Use.child(folder, name);
            if (places.of(child) == Places.Place.IGNORED) continue;
            changed.computeIfAbsent(child, unused -> new Before()).isMadeAnew = true;
            addTree(child);
        }
    }
}
