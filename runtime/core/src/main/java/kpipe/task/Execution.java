package kpipe.task;

import static java.util.Objects.requireNonNull;

import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import kotlinx.coroutines.flow.Flow;
import kpipe.KpipeException;
import kpipe.file.Disk;
import kpipe.file.Failures;
import kpipe.flow.Context;
import kpipe.flow.Coroutines;
import kpipe.flow.Pipe;
import kpipe.flow.RootCoroutine;
import org.jspecify.annotations.Nullable;

/** One task within one run. */
@SuppressWarnings("FutureReturnValueIgnored") // Every callback ends in finish(), which completes the outcome.
final class Execution implements Context.Owner {
    final CompletableFuture<Outcome> outcome = new CompletableFuture<>();

    private final Run run;
    private final TaskRef task;
    private final List<TaskTree> plan;

    /** Guarded by the run. */
    private final Set<Execution> awaited = new LinkedHashSet<>();

    private volatile @Nullable KpipeException cycle;
    private volatile @Nullable RootCoroutine coroutine;
    private volatile boolean neededTaskFailed;
    private final AtomicInteger waits = new AtomicInteger();
    private long startedAt;

    /** Ends a task whose need failed. That failure has been reported where it happened. */
    private static final class NeedFailed extends KpipeException {
        NeedFailed() {
            super("a task that it needs failed");
        }
    }

    Execution(Run run, TaskRef task, List<TaskTree> plan) {
        this.run = run;
        this.task = task;
        this.plan = plan;
    }

    void begin() {
        if (plan.isEmpty()) run.turns.take().thenRun(this::runBody);
        else if (announce()) run.start(plan.get(0), this).thenAccept(this::finishPlan);
    }

    void cancel() {
        RootCoroutine running = coroutine;
        if (running != null) running.cancel();
    }

    /** Notes that this task waits for another, unless that one already waits for this. Called under the run's lock. */
    boolean mayWaitFor(Execution other) {
        List<TaskRef> path = new ArrayList<>(List.of(task));
        if (other.leadsTo(this, path, new HashSet<>())) {
            cycle = Planner.cycle(path);
            return false;
        }
        awaited.add(other);
        return true;
    }

    /** Blocks the task's body until the plan has run. Meanwhile its turn goes to another task. */
    void await(Plan needed) {
        TaskTree tree = run.planner.expand(needed, task.scope);
        if (waits.getAndIncrement() == 0) run.turns.give();
        Outcome result;
        try {
            result = waitFor(run.start(tree, this));
        } finally {
            if (waits.decrementAndGet() == 0) run.turns.take().join();
        }
        KpipeException found = cycle;
        if (found != null) throw new KpipeException(requireNonNull(found.getMessage()));
        if (result == Outcome.SUCCEEDED) return;
        if (result != Outcome.FAILED) throw Failures.cancelled();
        neededTaskFailed = true;
        throw new NeedFailed();
    }

    @Override
    public void warn(String message) {
        run.project.emit(new Event.Warning(task.getName(), message));
    }

    @Override
    public void log(String message) {
        run.project.emit(new Event.Log(task.getName(), message));
    }

    @Override
    public void wrote(String path) {
        run.project.emit(new Event.FileWritten(task.getName(), path));
    }

    @Override
    public int jobs() {
        return run.options.jobs > 0 ? run.options.jobs : Runtime.getRuntime().availableProcessors();
    }

    private boolean leadsTo(Execution goal, List<TaskRef> path, Set<Execution> seen) {
        if (this == goal) return true;
        if (outcome.isDone() || !seen.add(this)) return false;
        path.add(task);
        for (Execution next : awaited) if (next.leadsTo(goal, path, seen)) return true;
        path.remove(path.size() - 1);
        return false;
    }

    private Outcome waitFor(CompletableFuture<Outcome> result) {
        try {
            return result.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            // When the whole run stops, the needed tasks are ending too, and their outcome decides this one's.
            if (run.isCancelled()) return result.join();
            throw Failures.cancelled();
        } catch (ExecutionException e) {
            throw new IllegalStateException(e.getCause());
        }
    }

    /** Returns false if the run was cancelled before the task's turn came. */
    private boolean announce() {
        startedAt = System.nanoTime();
        if (run.isCancelled()) {
            finish(Outcome.NOT_RUN, null);
            return false;
        }
        run.project.emit(new Event.TaskStarted(task.getName()));
        return true;
    }

    private void runBody() {
        if (!announce()) {
            run.turns.give();
            return;
        }
        Disk disk = new Disk(run.project.root, task.scope.dir, run.scratch, this, null);
        Context context = new Context(this, disk);
        RootCoroutine root = new RootCoroutine(context);
        coroutine = root;
        if (run.isCancelled()) root.cancel();
        root.start(() -> work(context), failure -> {
            coroutine = null;
            disk.release();
            finishBody(failure);
            run.turns.give();
        });
    }

    private boolean work(Context context) throws Exception {
        try {
            run.planner.checkOptions(task);
            complete(task.code.run(new TaskContext(task, run.options)));
            context.checkFlowsRan();
            return true;
        } catch (InterruptedException | CancellationException e) {
            // A timeout, say. As a cancellation it would pass for someone else's doing.
            if (run.isCancelled()) throw e;
            throw new KpipeException(e.getMessage() != null ? e.getMessage() : "it was interrupted", null, e);
        }
    }

    private void complete(@Nullable Object result) throws InterruptedException {
        if (result instanceof Flow<?> flow) Pipe.from(flow).drain();
        else if (result instanceof Plan returned) await(returned);
        else if (result instanceof Future<?> future) complete(get(future));
        else if (result instanceof CompletionStage<?> stage) complete(get(stage.toCompletableFuture()));
    }

    private static @Nullable Object get(Future<?> future) throws InterruptedException {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw Coroutines.rethrow(e.getCause() != null ? e.getCause() : e);
        } finally {
            future.cancel(true);
        }
    }

    private void finishPlan(Outcome result) {
        finish(result == Outcome.NOT_RUN ? Outcome.CANCELLED : result, cycle);
    }

    private void finishBody(@Nullable Throwable failure) {
        if (failure == null) finish(Outcome.SUCCEEDED, null);
        else if (isCausedBy(failure, NeedFailed.class)) finish(Outcome.FAILED, null);
        else if (!run.isCancelled() || !isCancellation(failure)) finish(Outcome.FAILED, failure);
        else finish(neededTaskFailed ? Outcome.FAILED : Outcome.CANCELLED, null);
    }

    private void finish(Outcome result, @Nullable Throwable error) {
        run.finish(
                new Event.TaskFinished(task.getName(), result, Duration.ofNanos(System.nanoTime() - startedAt), error));
        outcome.complete(result);
    }

    private static boolean isCancellation(Throwable failure) {
        return failure instanceof CancellationException
                || isCausedBy(failure, InterruptedException.class)
                || isCausedBy(failure, InterruptedIOException.class)
                || isCausedBy(failure, ClosedByInterruptException.class);
    }

    private static boolean isCausedBy(Throwable failure, Class<? extends Throwable> kind) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause())
            if (kind.isInstance(cause)) return true;
        return false;
    }
}
