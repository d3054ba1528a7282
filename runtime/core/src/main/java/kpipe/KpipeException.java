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

    /** One line for any failure: kpipe's own words, or the message of someone else's exception with its type. */
    @Internal
    public static String describe(Throwable failure) {
        String message = failure.getMessage();
        if (failure instanceof StackOverflowError) return "the stack overflowed; look for a recursion with no end";
        if (failure instanceof OutOfMemoryError) return "out of memory; allow more with KPIPE_OPTS=-Xmx4g";
        if (message == null || message.isBlank()) return failure.getClass().getSimpleName();
        boolean plain = failure instanceof KpipeException
                || failure instanceof AssertionError
                || failure.getClass() == IllegalStateException.class
                || failure.getClass() == IllegalArgumentException.class
                || failure.getClass() == RuntimeException.class
                || failure.getClass() == Exception.class;
        return plain ? message : failure.getClass().getSimpleName() + ": " + message;
    }
}
