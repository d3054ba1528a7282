package kpipe.cache;

import java.io.File;
import java.io.IOException;
import java.time.Instant;
import kpipe.Internal;
import kpipe.cache.store.Stored;
import kpipe.disk.Scratch;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** When a task's last success began. It is kept only for tasks that ask. */
@Internal
public final class LastRun {
    /** File times come from a clock that lags by up to a tick, so an edit just after the start may seem older. */
    private static final long TICK_MILLIS = 10;

    private LastRun() {}

    /** Release 0.1.0 kept one time for the tasks of that name in all scripts, which counts until the task has its own. */
    public static @Nullable Instant read(String projectRoot, String script, String task) {
        String stateFolder = SlashPath.child(projectRoot, Scratch.STATE_FOLDER);
        File own = file(stateFolder, task + '\0' + script);
        return Stored.read(
                own.exists() ? own : file(stateFolder, task), "last run", in -> Instant.ofEpochMilli(in.number()));
    }

    public static void write(String projectRoot, String script, String task, long startMillis) throws IOException {
        Stored.write(
                file(Scratch.stateFolder(projectRoot), task + '\0' + script),
                Stored.begin("last run").number(startMillis - TICK_MILLIS));
    }

    private static File file(String stateFolder, String task) {
        return new File(TaskState.prefix(stateFolder, task) + ".last");
    }
}
