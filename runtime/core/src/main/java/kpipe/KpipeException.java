package kpipe;

import org.jspecify.annotations.Nullable;

/** A failure that its message explains fully, so that it is shown without a stack trace. */
public class KpipeException extends RuntimeException {
    private final @Nullable String help;

    public KpipeException(String message) {
        this(message, null, null);
    }

    public KpipeException(String message, @Nullable String help) {
        this(message, help, null);
    }

    public KpipeException(String message, @Nullable String help, @Nullable Throwable cause) {
        super(message, cause);
        this.help = help;
    }

    /** What the user can do about it, if that is known. */
    public @Nullable String getHelp() {
        return help;
    }
}
