package kpipe.syntax;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Gives a regex the stack that it needs. The JDK calls itself once for each repetition of a group with a choice in it,
 * so {@code (.|\n)*?} overflows a usual stack after a few thousand characters.
 */
@Internal
public final class DeepMatching {
    private static final long STACK_BYTES = 256L << 20;

    private DeepMatching() {}

    /** Runs a search, and again on a large stack if it overflows this one. It must have no other effect. */
    public static <T extends @Nullable Object> T run(Pattern pattern, Supplier<T> search) {
        try {
            return search.get();
        } catch (StackOverflowError e) {
            return onLargeStack(pattern, search);
        }
    }

    /** Runs a search that has overflowed the stack already. */
    public static <T extends @Nullable Object> T onLargeStack(Pattern pattern, Supplier<T> search) {
        FutureTask<T> result = new FutureTask<>(search::get);
        Thread thread = new Thread(null, result, "kpipe-regex", STACK_BYTES);
        thread.setDaemon(true);
        thread.start();
        try {
            return result.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Failures.cancelled();
        } catch (ExecutionException e) {
            if (!(e.getCause() instanceof StackOverflowError)) throw new IllegalStateException(e.getCause());
            throw new KpipeException(
                    "the regex /" + pattern + "/ repeats a group too often for this text",
                    "repeat a class in place of a group with |, as in [\\s\\S]*? for (.|\\n)*?");
        }
    }
}
