package kpipe.host;

import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Something to tell the user, with the place in a script that it concerns. */
@Internal
public record Diagnostic(
        boolean isError,
        String message,
        @Nullable Place place,
        @Nullable String help) {
    /** The path is as messages spell it. Lines and columns start at 1; column 0 stands for the whole line. */
    public record Place(String path, int line, int column, int width, String lineText) {}

    public static Diagnostic error(String message, @Nullable Place place, @Nullable String help) {
        return new Diagnostic(true, message, place, help);
    }
}
