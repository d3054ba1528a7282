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
import kpipe.file.FileFields;
import kpipe.file.PipeFile;

/** The files that a cached task says its programs write. */
final class ProgramOutputs {
    private final Recording recording;
    private final Disk disk;
    private final TaskState state;
    private final List<Access.Query> declared = new ArrayList<>();
    private final Map<String, String> stored = new HashMap<>();
    private final Set<String> foundBefore = new HashSet<>();
    private boolean programEnded;

    ProgramOutputs(Recording recording, Disk disk, TaskState state) {
        this.recording = recording;
        this.disk = disk;
        this.state = state;
    }

    /**
     * Nothing tells an old output from one that a program left as it was, so the old ones go before it runs. Whatever
     * else lies there may be anyone's, and never becomes the task's own.
     */
    synchronized void declare(Access.Query outputs) {
        declared.add(outputs);
        if (programEnded) {
            capture();
            return;
        }
        recording.ownership.removeOld(list(outputs).keySet(), "a program is about to write its outputs anew", disk);
        foundBefore.addAll(list(outputs).keySet());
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
        if (ownership.isWrittenByAnother(path)) return;
        recording.rewritten(path, stat);
        String now = recording.reads.state(path, stat);
        if (now.equals(stored.put(path, now))) return;
        if (state.digests.isSettled(stat) && !disk.hides(path, stat)) {
            // Older than the run, and not the task's: the program may have read it.
            if (stat.isFile()) recording.record(new Access.Read(path, stat, System.currentTimeMillis(), false));
            return;
        }
        PipeFile file = FileFields.create(
                        disk.projectRoot(), path, disk.adopt(path).known(now))
                .withMode(stat.mode());
        if (!stat.isFile()) file = stat.isFolder() ? file.asDirectory() : file.asLink(disk.readLink(path));
        Role role = ownership.adopt(path, now, foundBefore.contains(path) ? Role.SOURCE : Role.OUTPUT, disk);
        recording.record(new Access.Output(path, file, null, false, stat, role, null));
    }
}
