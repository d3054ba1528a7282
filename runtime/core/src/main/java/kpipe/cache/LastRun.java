package kpipe.cache;

import java.io.File;
import java.io.IOException;
import java.time.Instant;
import kpipe.Internal;
import kpipe.file.Scratch;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** When a task's last success began. It is kept only for tasks that ask. */
@Internal
public final class LastRun {
    /** File times come from a clock that lags by up to a tick, so an edit just after the start may seem older. */
    private static final long TICK_MILLIS = 10;

    private LastRun() {}

    public static @Nullable Instant read(String projectRoot, String task) {
        return Stored.read(
                file(SlashPath.child(projectRoot, Scratch.STATE_FOLDER), task),
                "last run",
                in -> Instant.ofEpochMilli(in.number()));
    }

    public static void write(String projectRoot, String task, long startMillis) throws IOException {
        Stored.write(
                file(Scratch.stateFolder(projectRoot), task),
                Stored.begin("last run").number(startMillis - TICK_MILLIS));
    }

    private static File file(String stateFolder, String task) {
        return new File(TaskState.prefix(stateFolder, task) + ".last");
    }
}
