package kpipe.host.source;

import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** An error or a warning for the user, with the place in a script that it concerns if there is one. */
@Internal
public record Diagnostic(
        boolean isError,
        String message,
        @Nullable Place place,
        @Nullable String help) {
    /**
     * A stretch of one line. The path is spelled for messages. Lines and columns start at 1, and column 0 stands for
     * the whole line.
     */
    public record Place(String path, int line, int column, int width, String lineText) {}

    /** Returns a diagnostic that is an error. */
    public static Diagnostic error(String message, @Nullable Place place, @Nullable String help) {
        return new Diagnostic(true, message, place, help);
    }
}
