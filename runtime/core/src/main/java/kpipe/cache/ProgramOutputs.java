package kpipe.cache;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kpipe.file.Access;
import kpipe.file.Disk;
import kpipe.file.PipeFile;
import kpipe.file.Stat;

/** The files that a cached task says its programs write. */
final class ProgramOutputs {
    private final Recording recording;
    private final Disk disk;
    private final TaskState state;
    private final CachedTask.Host host;
    private final List<Access.Query> declared = new ArrayList<>();
    private final Map<String, String> stored = new HashMap<>();
    private boolean programEnded;

    /** The door must hide and record nothing. */
    ProgramOutputs(Recording recording, Disk disk, TaskState state, CachedTask.Host host) {
        this.recording = recording;
        this.disk = disk;
        this.state = state;
        this.host = host;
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
        List<String> old = new ArrayList<>();
        for (String path : disk.list(outputs).listed().files().keySet()) {
            if (recording.ownership.isLeftOver(path) || state.owns(path, Entry.FOLDER)) old.add(path);
            else recording.ownership.found(path);
        }
        recording.ownership.remove(old);
    }

    synchronized void programEnded() {
        programEnded = true;
        capture();
    }

    synchronized void capture() {
        for (Access.Query outputs : declared)
            disk.list(outputs).listed().files().forEach(this::capture);
    }

    private void capture(String path, Stat stat) {
        if (host.isWrittenByAnother(path)) return;
        recording.rewritten(path, stat);
        String now = recording.reads.state(path, stat);
        if (now.equals(stored.put(path, now))) return;
        if (state.digests.isSettled(stat) && !state.owns(path, now)) {
            // Older than the run, and not the task's: the program may have read it.
            if (stat.isFile()) recording.record(new Access.Read(path, stat, System.currentTimeMillis(), false));
            return;
        }
        PipeFile file = PipeFile.create(
                        disk.projectRoot(), path, disk.adopt(path).known(now))
                .withMode(stat.mode());
        if (stat.isFolder() && !recording.ownership.isSource(path)) recording.ownership.madeFolder(path);
        if (!stat.isFile()) file = file.asLinkOrFolder(stat.isFolder() ? null : disk.readLink(path));
        recording.record(new Access.Output(path, file, null, false, stat));
    }
}
