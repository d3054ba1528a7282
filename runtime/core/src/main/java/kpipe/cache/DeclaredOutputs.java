package kpipe.cache;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.disk.Ownership;
import kpipe.disk.Role;
import kpipe.disk.Stat;

/** The files that a cached task says its programs write. */
final class DeclaredOutputs {
    private final Recording recording;
    private final Disk disk;
    private final TaskState state;
    private final List<Access.Query> declared = new ArrayList<>();
    private final Map<String, String> stored = new HashMap<>();
    private final Set<String> foundBefore = new HashSet<>();
    private boolean programEnded;

    DeclaredOutputs(Recording recording, Disk disk, TaskState state) {
        this.recording = recording;
        this.disk = disk;
        this.state = state;
    }

    /**
     * Nothing tells an old output from one that a program left as it was, so the old ones are set aside before it runs.
     * Whatever else lies there may be anyone's, and becomes the task's own only if a traced program replaces it.
     */
    synchronized void declare(Access.Query outputs) {
        if (outputs.patterns().isEmpty()) return;
        declared.add(outputs);
        if (programEnded) {
            capture();
            return;
        }
        recording.ownership.programs().hide(list(outputs).keySet(), disk);
        foundBefore.addAll(list(outputs).keySet());
    }

    /** Says that the task's record has this output already. */
    synchronized void recorded(String path, String fileState) {
        stored.put(path, fileState);
    }

    synchronized void programEnded() {
        programEnded = true;
        capture();
    }

    synchronized void capture() {
        for (Access.Query outputs : declared) list(outputs).forEach(this::capture);
    }

    private Map<String, Stat> list(Access.Query outputs) {
        return Disk.readOnly(disk.projectRoot()).list(outputs).listed().files();
    }

    private void capture(String path, Stat stat) {
        Ownership ownership = recording.ownership;
        if (ownership.isWrittenByAnother(path) || recording.reads.isUntracked(path)) return;
        recording.rewritten(path, stat);
        String now = recording.reads.state(path, stat);
        if (now.equals(stored.put(path, now))) return;
        if (state.digests.isSettled(stat) && !disk.hides(path, stat)) {
            // It is older than the run, and not the task's, so the program may have read it.
            if (stat.isFile()) recording.record(new Access.Read(path, stat, System.currentTimeMillis(), false));
            return;
        }
        ProgramRecord programs = recording.programs;
        boolean mayBeAnyones = programs.sawAllWrites()
                && !programs.hasChanged(path)
                && !ownership.wrote(path)
                && !disk.hides(path, stat);
        Role role = foundBefore.contains(path) ? Role.SOURCE : mayBeAnyones ? Role.FOUND : Role.OUTPUT;
        if (role == Role.OUTPUT) programs.declaredOutput(path);
        recording.record(ownership.programs().adopt(path, stat, role, disk));
    }
}
