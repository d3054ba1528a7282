package kpipe.disk;

import java.nio.file.Path;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Keeps the record of a task's accesses. A cached task's recorder also answers from what it remembers. */
@Internal
@FunctionalInterface
public interface AccessRecorder {
    AccessRecorder NONE = access -> {};

    /** Called from any of the task's threads. */
    void note(Access access);

    /** The answer to this query, if it was found a moment ago and the task has changed nothing since. */
    default @Nullable Listing recent(Access.Query query) {
        return null;
    }

    /** Returns the cache folder if the task's programs are to be traced, and otherwise null. */
    default @Nullable Path traceFolder() {
        return null;
    }

    /** The digest of the file in this state; null if the recorder keeps none. */
    default @Nullable String digest(String path, Stat stat) {
        return null;
    }
}
