package kpipe.watch;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import kpipe.KpipeException;
import kpipe.file.Access;
import kpipe.glob.SlashPath;
import kpipe.task.Background;
import kpipe.task.Event;
import kpipe.task.Pipeline;
import kpipe.task.Plan;
import kpipe.task.Run;
import org.jspecify.annotations.Nullable;

/** Starts a run whenever files change. It lasts until it is closed, or the task that started it runs again. */
public final class Watcher implements AutoCloseable {
    private final Background.Caller caller;
    private final Background background;
    private final WatchOptions options;
    private final Function<List<Change>, Plan> plan;
    private final Seen seen;
    private final Lookout lookout;
    private final Thread thread;
    private boolean closed;
    private boolean running;

    private Watcher(List<String> globs, WatchOptions options, Function<List<Change>, Plan> plan) {
        this.caller = Background.caller("watch");
        this.background = caller.pipeline().background();
        this.options = options;
        this.plan = plan;
        String root = caller.pipeline().projectRoot();
        seen = new Seen(root, false);
        Set<String> present =
                seen.ask(new Access.Query(caller.pipeline().dir(), globs, false, false, true, false, false));
        lookout = new Lookout(caller.pipeline(), options);
        List<Change> first = new ArrayList<>(wanted(lookout.afterRun(List.of(seen))));
        if (!options.ignoreInitial)
            for (String path : present) first.add(new Change(Change.Kind.ADDED, SlashPath.relative(root, path)));
        boolean startsWithRun = !first.isEmpty() || !options.ignoreInitial;
        if (startsWithRun) background.enter();
        thread = new Thread(() -> watch(startsWithRun ? first : null), "kpipe watcher");
        thread.setDaemon(true);
    }

    /** Call it from a task. It returns once the files are watched. */
    public static Watcher start(List<String> globs, WatchOptions options, Plan plan) {
        // An unknown name is better told now than at the first change.
        Background.caller("watch").pipeline().foresee(plan);
        return start(globs, options, changes -> plan);
    }

    /** As the other form, with a plan for each batch of changes. */
    public static Watcher start(List<String> globs, WatchOptions options, Function<List<Change>, Plan> plan) {
        Watcher watcher = new Watcher(globs, options, plan);
        watcher.background.keep(watcher.caller.task(), watcher, true, null);
        watcher.thread.start();
        return watcher;
    }

    /** Starts no more runs. One that has begun goes on to its end. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            if (!running) thread.interrupt();
        }
        background.forget(this);
    }

    private void watch(@Nullable List<Change> first) {
        try (lookout) {
            if (first != null) work(first);
            while (!isClosed()) {
                List<Change> changes = wanted(lookout.await(List.of(seen)));
                if (changes.isEmpty()) continue;
                background.enter();
                work(changes);
            }
        } catch (InterruptedException | CancellationException e) {
            // Closed.
        }
    }

    private void work(List<Change> first) throws InterruptedException {
        try {
            List<Change> changes = first;
            do {
                run(changes);
                changes = wanted(lookout.afterRun(List.of(seen)));
            } while (options.queue && !changes.isEmpty() && !isClosed());
        } finally {
            background.leave();
        }
    }

    private void run(List<Change> changes) throws InterruptedException {
        Pipeline pipeline = caller.pipeline();
        background.turn.lockInterruptibly();
        try {
            pipeline.emit(new Event.Changed(changes.stream().map(Change::path).toList()));
            Run run = pipeline.prepare(plan.apply(changes), caller.options().recordedBy(seen));
            if (setRunning(true)) run.execute();
        } catch (KpipeException e) {
            pipeline.emit(new Event.Warning(caller.task(), "the watcher cannot start its run: " + e.getMessage()));
        } finally {
            setRunning(false);
            background.turn.unlock();
        }
    }

    /** Returns whether the watcher is still open. */
    private synchronized boolean setRunning(boolean now) {
        running = now;
        return !closed;
    }

    private synchronized boolean isClosed() {
        return closed;
    }

    private List<Change> wanted(List<Change> changes) {
        return changes.stream()
                .filter(change -> options.events.contains(change.kind()))
                .toList();
    }
}
