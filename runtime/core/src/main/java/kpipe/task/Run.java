package kpipe.task;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import kpipe.Internal;
import kpipe.NearMatch;
import kpipe.file.Scratch;
import org.jspecify.annotations.Nullable;

/** One run of a plan, in which each task runs at most once. */
public final class Run {
    final Project project;
    final RunOptions options;
    final Planner planner;
    final Scratch scratch;
    final Turns turns;

    private final List<TaskTree> goals = new ArrayList<>();
    private final Map<TaskRef, Execution> executions = new LinkedHashMap<>();
    private final List<Event.TaskFinished> finished = new ArrayList<>();
    private final AtomicBoolean executed = new AtomicBoolean();
    private volatile boolean cancelled;

    Run(Pipeline pipeline, List<Plan> plans, RunOptions options) {
        this.project = pipeline.project;
        this.options = options;
        this.planner = new Planner(project, options, false);
        this.scratch = new Scratch(project.root);
        this.turns = new Turns(options.jobs == 0 ? Integer.MAX_VALUE : options.jobs);
        for (Plan plan : plans) goals.add(planner.expand(plan, pipeline));
        Set<String> unclaimed = new TreeSet<>(options.options.keySet());
        for (TaskRef task : tree().tasks()) {
            planner.checkOptions(task);
            for (Option<?> option : task.getOptions()) unclaimed.remove(option.getName());
        }
        for (String name : unclaimed) checkUnplannedOption(name);
    }

    /** What is planned. Tasks may add to it with {@code needs}. */
    public TaskTree tree() {
        return goals.size() == 1 ? goals.get(0) : new TaskTree(null, false, List.copyOf(goals));
    }

    /** Runs the plan and waits until every task has ended. An interrupt cancels the run. */
    public RunResult execute() {
        if (executed.getAndSet(true)) throw new IllegalStateException("a run can be executed only once");
        long start = System.nanoTime();
        Set<TaskRef> planned = tree().tasks();
        List<String> names = new ArrayList<>();
        for (TaskRef task : planned) names.add(task.getName());
        project.emit(new Event.RunStarted(Collections.unmodifiableList(names)));
        try (scratch) {
            scratch.sweep();
            for (TaskTree goal : goals) waitFor(start(goal, null));
            // A task may have stopped waiting for one that it needed.
            for (Execution running; (running = anyRunning()) != null; ) waitFor(running.outcome);
        }
        RunResult result = new RunResult(results(planned), Duration.ofNanos(System.nanoTime() - start));
        if (result.isSuccess()) warnOfUnusedOptions();
        project.emit(new Event.RunFinished(result));
        return result;
    }

    /** Stops the running tasks and starts no more. It does not wait. */
    public void cancel() {
        List<Execution> running;
        synchronized (this) {
            cancelled = true;
            running = List.copyOf(executions.values());
        }
        for (Execution execution : running) execution.cancel();
    }

    /** Removes the run's temporary files, for a process that must end before its tasks have. */
    @Internal
    public void abandon() {
        scratch.abandon();
    }

    boolean isCancelled() {
        return cancelled;
    }

    /** Starts whatever of the tree has not started yet, on behalf of the task that waits for it. */
    CompletableFuture<Outcome> start(TaskTree tree, @Nullable Execution waiter) {
        TaskRef task = tree.getTask();
        if (task != null) return startTask(task, tree, waiter);
        CompletableFuture<Outcome> all = CompletableFuture.completedFuture(Outcome.SUCCEEDED);
        for (TaskTree member : tree.getChildren()) {
            all = tree.isParallel()
                    ? all.thenCombine(start(member, waiter), Run::worse)
                    : all.thenCompose(so ->
                            so == Outcome.SUCCEEDED ? start(member, waiter) : CompletableFuture.completedFuture(so));
        }
        return all;
    }

    void finish(Event.TaskFinished event) {
        synchronized (this) {
            finished.add(event);
        }
        if (event.outcome() != Outcome.NOT_RUN) project.emit(event);
        if (event.outcome() == Outcome.FAILED && !options.keepGoing) cancel();
    }

    private CompletableFuture<Outcome> startTask(TaskRef task, TaskTree tree, @Nullable Execution waiter) {
        Execution execution;
        boolean isNew;
        synchronized (this) {
            execution = executions.get(task);
            isNew = execution == null;
            if (execution == null) {
                execution = new Execution(this, task, tree.getChildren());
                executions.put(task, execution);
            }
            if (waiter != null && !waiter.mayWaitFor(execution))
                return CompletableFuture.completedFuture(Outcome.FAILED);
        }
        if (isNew) execution.begin();
        return execution.outcome;
    }

    private static Outcome worse(Outcome a, Outcome b) {
        return a == Outcome.FAILED || b == Outcome.SUCCEEDED ? a : b;
    }

    private synchronized @Nullable Execution anyRunning() {
        for (Execution execution : executions.values()) if (!execution.outcome.isDone()) return execution;
        return null;
    }

    private void waitFor(CompletableFuture<Outcome> outcome) {
        try {
            outcome.get();
        } catch (InterruptedException e) {
            cancel();
            outcome.join();
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            throw new IllegalStateException(e.getCause());
        }
    }

    private synchronized List<Event.TaskFinished> results(Set<TaskRef> planned) {
        List<Event.TaskFinished> results = new ArrayList<>(finished);
        for (TaskRef task : planned) {
            if (!executions.containsKey(task))
                results.add(new Event.TaskFinished(task.getName(), Outcome.NOT_RUN, Duration.ZERO, null));
        }
        return results;
    }

    /** A task that is reached by {@code needs} may still take the option, so it passes if any task could. */
    private void checkUnplannedOption(String name) {
        List<String> known = new ArrayList<>();
        UsageException illTyped = null;
        for (Option<?> option : project.options()) {
            known.add("--" + option.getName());
            if (!option.getName().equals(name)) continue;
            try {
                option.read(options.options, project.root);
                return;
            } catch (UsageException e) {
                illTyped = e;
            }
        }
        throw illTyped != null
                ? illTyped
                : new UsageException("no task takes the option --" + name, NearMatch.help("--" + name, known));
    }

    private synchronized void warnOfUnusedOptions() {
        Set<String> unused = new TreeSet<>(options.options.keySet());
        for (TaskRef task : executions.keySet())
            for (Option<?> option : task.getOptions()) unused.remove(option.getName());
        unused.removeAll(options.ignorable);
        for (String name : unused) project.emit(new Event.Warning(null, "no task that ran takes the option --" + name));
    }
}
