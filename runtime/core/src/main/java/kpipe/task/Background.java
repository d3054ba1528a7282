package kpipe.task;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.function.Supplier;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** What tasks leave running after a run: watchers, servers and services. It also tells when all is idle. */
@Internal
public final class Background {
    /** The task that is about to leave something running, and what a run of its own would need. */
    public record Caller(
            Pipeline pipeline, String task, RunOptions options, long runStart, Predicate<String> runWrote) {}

    private record Resident(
            String task,
            AutoCloseable thing,
            boolean holdsProcess,
            @Nullable Object key) {}

    /** Held for each run that a change starts, so that two never overlap. */
    public final ReentrantLock turn = new ReentrantLock(true);

    /** Why the edited script cannot take this pipeline's place; null unless it is broken. */
    public volatile @Nullable String scriptError;

    private final Project project;
    private final List<Resident> residents = new ArrayList<>();
    private final Set<AutoCloseable> unclaimed = new HashSet<>();
    private int busy;
    private final Set<Run> runs = ConcurrentHashMap.newKeySet();

    Background(Project project) {
        this.project = project;
    }

    /** Fails outside a task, and in a cached one, which might be skipped. */
    public static Caller caller(String what) {
        Context context = Context.current();
        if (TaskScope.of(context).owner() instanceof Execution execution && !execution.task.cached)
            return execution.caller();
        if (TaskScope.of(context).owner() == null || TaskScope.of(context).owner() instanceof Preparation)
            throw new KpipeException(what + " only works while a task runs", "move the call into a task");
        throw new KpipeException(
                what + " cannot be used in a cached task, which may be skipped",
                "move the call into a task without cache = true");
    }

    /** Keeps a thing until its task runs again. One with a key stays even then, if the task finds it again. */
    public synchronized void keep(String task, AutoCloseable thing, boolean holdsProcess, @Nullable Object key) {
        residents.add(new Resident(task, thing, holdsProcess, key));
    }

    /** Unless it may be shared, a thing is found only by the next run of its task, and only once. */
    public synchronized @Nullable AutoCloseable find(Object key, boolean shared) {
        for (Resident resident : residents) {
            if (key.equals(resident.key()) && (unclaimed.remove(resident.thing()) || shared)) return resident.thing();
        }
        return null;
    }

    /** Returns the one thing of this class, which belongs to no task and stays until the pipeline is closed. */
    synchronized <T extends AutoCloseable> T resident(Class<T> type, Supplier<T> make) {
        AutoCloseable known = find(type, true);
        if (known != null) return type.cast(known);
        T made = make.get();
        keep("", made, false, type);
        return made;
    }

    /** For a thing that was closed by its own handle. */
    public synchronized void forget(AutoCloseable thing) {
        residents.removeIf(resident -> resident.thing().equals(thing));
        unclaimed.remove(thing);
        notifyAll();
    }

    /** Work has begun. Each call is followed by one of {@link #leave}. */
    public synchronized void enter() {
        busy++;
    }

    public void leave() {
        // Under the lock of the events, so that this one cannot fall behind that of the next change.
        project.exclusively(() -> {
            if (isIdleAfterOne()) project.emit(new Event.Watching());
        });
    }

    /** The runs that are under way. */
    public Set<Run> runs() {
        return runs;
    }

    synchronized void awaitRelease() throws InterruptedException {
        while (isHeld() || busy > 0) wait();
    }

    void restart(String task) {
        close(resident -> resident.task().equals(task) && resident.key() == null);
        synchronized (this) {
            for (Resident resident : residents) if (resident.task().equals(task)) unclaimed.add(resident.thing());
        }
    }

    void releaseUnclaimed(String task) {
        close(resident -> resident.task().equals(task) && unclaimed.contains(resident.thing()));
    }

    void close() {
        close(resident -> true);
        for (Run run : runs) run.cancel();
    }

    private synchronized boolean isIdleAfterOne() {
        notifyAll();
        return --busy == 0 && isHeld();
    }

    private boolean isHeld() {
        for (Resident resident : residents) if (resident.holdsProcess()) return true;
        return false;
    }

    private void close(Predicate<Resident> which) {
        List<Resident> leaving = new ArrayList<>();
        synchronized (this) {
            for (Resident resident : residents) if (which.test(resident)) leaving.add(0, resident);
        }
        for (Resident resident : leaving) {
            try {
                resident.thing().close();
            } catch (Exception e) {
                project.emit(
                        new Event.Warning(resident.task(), "cannot stop what it started: " + Failures.describe(e)));
            }
            forget(resident.thing());
        }
    }
}
