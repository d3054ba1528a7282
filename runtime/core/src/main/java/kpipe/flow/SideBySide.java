package kpipe.flow;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import kpipe.Internal;
import kpipe.message.Failures;

/** Runs blocking work on several threads. The first failure stops the rest, and is thrown once they have ended. */
@Internal
public final class SideBySide {
    private SideBySide() {}

    /** Runs each action on a thread of its own, and returns once all have ended. */
    public static void run(List<Action> actions) {
        BlockingQueue<Optional<Throwable>> ends = new LinkedBlockingQueue<>();
        List<Fork> forks = new ArrayList<>();
        try {
            if (actions.size() == 1) {
                actions.get(0).run();
                return;
            }
            for (Action action : actions) forks.add(Coroutines.forkCollector(() -> ends.add(attempt(action))));
            for (int left = forks.size(); left > 0; left--) {
                Optional<Throwable> failure = ends.take();
                if (failure.isPresent()) throw failure.get();
            }
        } catch (Throwable e) {
            for (Fork fork : forks) fork.cancel();
            throw Coroutines.rethrow(e);
        } finally {
            for (Fork fork : forks) fork.join();
        }
    }

    /** Does the work for each item, on at most this many threads and in no fixed order. */
    public static <T> void forEach(List<T> items, int threadCount, Consumer<T> work) {
        AtomicInteger next = new AtomicInteger();
        Action worker = () -> {
            for (int i; (i = next.getAndIncrement()) < items.size(); ) {
                Failures.stopIfCancelled();
                work.accept(items.get(i));
            }
        };
        run(Collections.nCopies(Math.min(threadCount, items.size()), worker));
    }

    private static Optional<Throwable> attempt(Action action) {
        try {
            action.run();
            return Optional.empty();
        } catch (Throwable e) {
            return Optional.of(e);
        }
    }
}
