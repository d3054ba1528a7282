package kpipe.task;

import java.io.IOException;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import kotlinx.coroutines.flow.Flow;
import kpipe.KpipeException;
import kpipe.cache.CachedTask;
import kpipe.cache.LastRun;
import kpipe.cache.QuickSkip;
import kpipe.cache.key.TaskKey;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.flow.Context;
import kpipe.flow.Coroutines;
import kpipe.flow.Memo;
import kpipe.flow.ReturnedFlow;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import kpipe.process.Transcript;
import org.jspecify.annotations.Nullable;

/** The work of one task within one run: its code, unless the cache can stand in for that. */
final class Body {
    private final Execution execution;
    private final Run run;
    private final TaskRef task;
    private volatile @Nullable CachedTask cached;
    private volatile boolean askedForLastRun;

    Body(Execution execution, Run run, TaskRef task) {
        this.execution = execution;
        this.run = run;
        this.task = task;
    }

    void run(Context context) throws Exception {
        long start = System.currentTimeMillis();
        run.project.background.restart(task.getName());
        if (!task.cached) execution.explain("runs because it is not cached");
        Disk disk = TaskScope.of(context).disk();
        Caching caching = task.cached ? new Caching(execution, run, task) : null;
        TaskKey key = caching == null ? null : caching.key();
        CachedTask.Skip skip = caching == null || key == null || run.options.force
                ? null
                : new QuickSkip(caching, disk, key).attempt(run.resultCache());
        try (CachedTask cache = caching == null || key == null || skip != null ? null : caching.open(disk, key)) {
            if (cache != null) skip = cache.skip(run.options.force);
            if (skip != null) {
                run.project.emit(new Event.TaskSkipped(task.getName(), skip.restoredCount(), skip.remote()));
                for (Access.Printed text : skip.printed()) Transcript.show(text, execution);
            } else if (cache == null) {
                runCode(context);
            } else {
                cached = cache;
                Context recorded = new TaskScope(execution, cache.begin(run.project.scriptReads())).context();
                Coroutines.within(recorded, () -> runCode(recorded));
                // A task that swallowed its cancellation may have left work undone.
                if (Coroutines.isCancelled()) throw Failures.cancelled();
                cache.succeeded();
            }
        } finally {
            cached = null;
        }
        run.project.background.releaseUnclaimed(task.getName());
        if (askedForLastRun) keepLastRun(start);
    }

    @Nullable
    Memo memo() {
        CachedTask cache = cached;
        return cache == null ? null : cache.memo();
    }

    void needed(TaskTree tree) {
        CachedTask cache = cached;
        if (cache != null) cache.needed(new Caching(execution, run, task).spell(tree));
    }

    @Nullable
    Instant lastRun() {
        askedForLastRun = true;
        CachedTask cache = cached;
        return run.options.force || (cache != null && !cache.canBuildOnEarlierResult())
                ? null
                : LastRun.read(run.project.root, run.project.script, task.getName());
    }

    private void keepLastRun(long start) {
        try {
            LastRun.write(run.project.root, run.project.script, task.getName(), start);
        } catch (IOException e) {
            execution.warn("cannot keep the time of this run: " + Failures.reason(e));
        }
    }

    private boolean runCode(Context context) {
        try {
            complete(task.code.run(new TaskContext(task, run.options)));
        } catch (Exception e) {
            throw Coroutines.rethrow(e);
        }
        TaskScope.of(context).checkAllRan();
        return true;
    }

    private void complete(@Nullable Object result) {
        if (result instanceof Flow<?> flow) ReturnedFlow.drain(flow);
        else if (result instanceof Plan returned) execution.await(returned);
        else if (result instanceof Future<?> future) complete(Coroutines.valueOf(future));
        else if (result instanceof java.util.concurrent.CompletionStage<?> stage)
            complete(Coroutines.valueOf(stage.toCompletableFuture()));
        else if (result != null && isLambda(result))
            throw new KpipeException(
                    "it returned a lambda, and so ran none of the code in it",
                    "write fun " + task.getName().replaceAll(".*:|\\W", "")
                            + "() { ... } with no =, or leave out the braces");
    }

    /** An object of a named class may also be a function, and is taken to be a result like any other. */
    private static boolean isLambda(Object result) {

        return (result.getClass().isSynthetic() || result instanceof kotlin.jvm.internal.FunctionBase)
                && (result instanceof kotlin.Function || result instanceof Runnable || result instanceof Callable);
    }
}
