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
    private final List<Access.Query> declared = new ArrayList<>();
    private final Map<String, String> stored = new HashMap<>();
    private boolean programEnded;

    /** The door must hide and record nothing. */
    ProgramOutputs(Recording recording, Disk disk, TaskState state) {
        this.recording = recording;
        this.disk = disk;
        this.state = state;
    }

    /** Nothing tells an old output from one that a program left as it was, so the old ones go before it runs. */
    synchronized void declare(Access.Query outputs) {
        declared.add(outputs);
        Map<String, Stat> files = disk.list(outputs).listed().files();
        if (programEnded) {
            capture();
            return;
        }
        recording.ownership.remove(
                files.keySet().stream().filter(recording.ownership::isLeftOver).toList());
    }

    synchronized void programEnded() {
        programEnded = true;
        capture();
    }

    /** A file that is older than the run and was never the task's own may be anyone's, so it counts as a read. */
    synchronized void capture() {
        for (Access.Query outputs : declared) {
            disk.list(outputs).listed().files().forEach((path, stat) -> {
                if (state.digests.isSettled(stat) && !state.ownedPaths().contains(path)) {
                    recording.record(new Access.Read(path, stat, System.currentTimeMillis(), false));
                    return;
                }
                String digest = recording.digest(path, stat);
                if (digest.equals(stored.put(path, digest))) return;
                PipeFile file = PipeFile.create(
                        disk.projectRoot(), path, disk.adopt(path).known(digest));
                recording.record(new Access.Output(path, file.withMode(stat.mode()), null, false, stat));
            });
        }
    }
}
