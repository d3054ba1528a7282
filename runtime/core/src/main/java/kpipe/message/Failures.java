package kpipe.message;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import kpipe.Internal;
import kpipe.KpipeException;

/** Puts failures into words, above all those of the disk. */
@Internal
public final class Failures {
    private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 8;

    private Failures() {}

    /** Returns an error such as "cannot read src/a.js: permission denied". */
    public static KpipeException cannot(String verb, String what, IOException cause) {
        return new KpipeException("cannot " + verb + " " + what + ": " + reason(cause), null, cause);
    }

    /** Throws if this thread's task was cancelled. A long loop calls it once a round. */
    public static void stopIfCancelled() {
        if (Thread.currentThread().isInterrupted()) throw cancelled();
    }

    /** Returns the exception with which cancelled work ends. */
    public static CancellationException cancelled() {
        return new CancellationException("cancelled");
    }

    /** Fails if this many bytes would fit into no array, or would take more than half the heap. */
    public static void checkFitsInMemory(String what, long byteCount) {
        if (byteCount > Math.min(LARGEST_ARRAY, Runtime.getRuntime().maxMemory() / 2)) throw tooLarge(what, byteCount);
    }

    /** Returns the error for contents that cannot be held whole, with help that suits their size. */
    public static KpipeException tooLarge(String what, long byteCount) {
        return new KpipeException(
                what + " (" + (byteCount >> 20) + " MB) is too large to hold in memory whole",
                byteCount > LARGEST_ARRAY
                        ? "keep it away from steps that need a whole file, or read it with source()"
                        : "allow a larger heap with KPIPE_OPTS=-Xmx4g, or keep it away from steps that need a whole file");
    }

    /** Returns the cause of a failure as the end of a sentence, such as "permission denied". */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) return "no such file or directory";
        if (failure instanceof AccessDeniedException) return "permission denied";
        if (failure instanceof FileAlreadyExistsException taken) return taken.getFile() + " is in the way";
        if (failure instanceof DirectoryNotEmptyException) return "a folder that is not empty is in the way";
        if (failure instanceof NotDirectoryException) return "not a directory";
        String reason = failure instanceof FileSystemException system ? system.getReason() : failure.getMessage();
        if (reason == null || reason.isEmpty()) return failure.getClass().getSimpleName();
        if (failure instanceof FileNotFoundException && reason.endsWith(")")) {
            reason = reason.substring(reason.lastIndexOf('(') + 1, reason.length() - 1);
        }
        return reason.substring(0, 1).toLowerCase(Locale.ROOT) + reason.substring(1);
    }

    /** One line for any failure: kpipe's own words, or the message of someone else's exception with its type. */
    public static String describe(Throwable failure) {
        String message = failure.getMessage();
        if (failure instanceof StackOverflowError)
            return isInRegex(failure)
                    ? "a regex repeats a group too often for this text; write [\\s\\S]*? in place of (.|\\n)*?"
                    : "the stack overflowed; look for a recursion with no end";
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

    /** An endless recursion may overflow inside a regex by chance, but then the regex does not fill the whole trace. */
    private static boolean isInRegex(Throwable overflow) {
        StackTraceElement[] frames = overflow.getStackTrace();
        return frames.length > 0 && frames[frames.length - 1].getClassName().startsWith("java.util.regex.");
    }
}
