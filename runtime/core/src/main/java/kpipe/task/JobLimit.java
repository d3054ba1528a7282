package kpipe.task;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Lets a limited number of tasks work at once, first come first served. */
final class JobLimit {
    private final Deque<CompletableFuture<@Nullable Void>> waiting = new ArrayDeque<>();
    private int free;

    JobLimit(int count) {
        free = count;
    }

    synchronized CompletableFuture<@Nullable Void> take() {
        CompletableFuture<@Nullable Void> turn = new CompletableFuture<>();
        if (free == 0) {
            waiting.add(turn);
        } else {
            free--;
            turn.complete(null);
        }
        return turn;
    }

    void give() {
        CompletableFuture<@Nullable Void> next;
        synchronized (this) {
            next = waiting.poll();
            if (next == null) free++;
        }
        if (next != null) next.complete(null);
    }
}
