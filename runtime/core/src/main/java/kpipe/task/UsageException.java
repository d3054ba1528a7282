package kpipe.task;

import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** A run was asked for in a way that cannot work, so no task has started. */
public final class UsageException extends KpipeException {
    public UsageException(String message, @Nullable String help) {
        super(message, help);
    }
}
