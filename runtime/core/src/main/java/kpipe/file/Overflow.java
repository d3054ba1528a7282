package kpipe.file;

import java.io.IOException;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Where contents go that are too large or too many for memory. */
@Internal
public interface Overflow {
    /** Returns a path at which nothing exists yet, and which is removed when the run ends. */
    String newPath() throws IOException;

    /** With no overflow, as outside a task, the spool keeps everything in memory. */
    static Spool spool(@Nullable Overflow overflow) {
        return new Spool(overflow);
    }

    /** With no overflow, as outside a task, the buffer keeps everything in memory. */
    static SpillBuffer buffer(@Nullable Overflow overflow) {
        return new SpillBuffer(overflow);
    }
}
