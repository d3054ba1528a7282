package kpipe.task;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import kpipe.KpipeException;

/** How each task of a run ended. */
public final class RunResult {
    private final List<Event.TaskFinished> tasks;
    private final Duration duration;

    RunResult(List<Event.TaskFinished> tasks, Duration duration) {
        this.tasks = List.copyOf(tasks);
        this.duration = duration;
    }

    public boolean isSuccess() {
        return named(Outcome.SUCCEEDED).size() == tasks.size();
    }

    /** In the order in which they ended; those that never started come last. */
    public List<Event.TaskFinished> getTasks() {
        return tasks;
    }

    public Duration getDuration() {
        return duration;
    }

    /** The names of the tasks that ended this way. */
    public List<String> named(Outcome outcome) {
        List<String> names = new ArrayList<>();
        for (Event.TaskFinished task : tasks) if (task.outcome() == outcome) names.add(task.task());
        return names;
    }

    /** Throws unless every task succeeded; the cause is the first task's error. */
    public RunResult orThrow() {
        for (Event.TaskFinished task : tasks) {
            Throwable error = task.error();
            if (error == null) continue;
            String help = error instanceof KpipeException known ? known.getHelp() : null;
            throw new KpipeException(Pipelines.describe(task.task(), error), help, error);
        }
        if (!isSuccess()) throw new KpipeException("the run was cancelled");
        return this;
    }
}
