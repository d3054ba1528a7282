package kpipe.disk;

import kpipe.Internal;
import kpipe.file.DestFields;

/** What a written file is to the task that wrote it. */
@Internal
public enum Role {
    /** An ordinary output, which goes once the task no longer writes it. */
    OUTPUT,
    /** An output that is written only where there is no file yet. */
    DEFAULT,
    /** An output that is never removed. */
    KEPT,
    /** An output that a traced program wrote. It is out of the way whenever the task's programs run again. */
    PROGRAM,
    /** A declared output that no traced program wrote. It may be anyone's, so it is never replaced or removed. */
    FOUND,
    /** The task's part of a {@link SharedManifest}. */
    SHARED,
    /** A file that the task read and then replaced. It is never the task's own, and is never restored. */
    SOURCE;

    static Role of(DestFields options) {
        return options.keepOld ? KEPT : options.overwrite ? OUTPUT : DEFAULT;
    }
}
