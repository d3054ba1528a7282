package kpipe.host.source;

import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/**
 * An error or a warning as the compiler's process words it. That process knows a script only by its index, so the
 * texts hold placeholders where a path belongs, and the result stays true when the project moves.
 *
 * @param source the index of the script, or -1 if the problem has no place
 * @param start the offset in the script's text
 */
@Internal
public record Problem(
        boolean isError, String text, @Nullable String help, int source, int start, int end) {
    /** Returns the placeholder for the path of a script. It is also the script's file name in the compiler. */
    public static String pathOf(int source) {
        return "KpipeScript" + source + ".kts";
    }

    /** Returns the placeholder for the arguments with which the script of the problem would import another. */
    public static String importOf(int source) {
        return "KpipeImport" + source;
    }

    /** Returns this problem in other words. */
    public Problem saying(String text, @Nullable String help) {
        return new Problem(isError, text, help, source, start, end);
    }

    /** Returns this problem at another stretch of its script. */
    public Problem at(int start, int end) {
        return new Problem(isError, text, help, source, start, end);
    }

    /** Returns this problem as a warning. */
    public Problem asWarning() {
        return new Problem(false, text, help, source, start, end);
    }
}
