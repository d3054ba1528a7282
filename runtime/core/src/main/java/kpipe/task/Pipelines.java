package kpipe.task;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.flow.StepException;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** What the DSL, the watcher and the command line do with this package's types beyond their API. */
@Internal
public final class Pipelines {
    private Pipelines() {}

    /** Returns the root of a view, spelled as {@code SlashPath} does. */
    public static String dir(Pipeline pipeline) {
        return pipeline.dir;
    }

    /** Runs the code that declares tasks, with the project's files in its reach. */
    public static void load(Pipeline pipeline, Callable<?> script) {
        Preparation.call(pipeline, null, script);
    }

    /** Declares a task whose code may be in any language. */
    public static TaskRef declare(TaskBuilder task, TaskCode code) {
        return task.runs(code);
    }

    /** Returns the task that this code was registered as, or else a private one. */
    public static Plan planOf(TaskCode code) {
        return new Plan.Code(code);
    }

    public static boolean isOptionType(Class<?> type) {
        return OptionValues.label(type) != null;
    }

    /** Returns the tasks that a plan is made of, as far as can be told without their options. */
    public static Set<TaskRef> foresee(Pipeline pipeline, Plan plan) {
        return new Planner(pipeline.project, RunOptions.defaults().fields, true)
                .expand(plan, pipeline)
                .tasks();
    }

    /** Prepares plans as a series, except that a run which keeps going goes on to the next plan after a failure. */
    public static Run prepareEach(Pipeline pipeline, List<Plan> plans, RunOptions options) {
        return new Run(pipeline, plans, options.fields);
    }

    /** Removes a run's temporary files, for a process that must end before its tasks have. */
    public static void abandon(Run run) {
        run.scratch.abandon();
    }

    /** Runs a plan for the current task, unless it has run already, and waits for it. */
    public static void await(Plan plan) {
        if (TaskScope.current().owner() instanceof Execution execution) execution.await(plan);
        else
            throw new KpipeException(
                    "needs(...) only works while a task runs", "return series(...) or parallel(...) instead");
    }

    /** As {@link TaskContext#lastRun}, for the task that this thread works for. */
    public static @Nullable Instant lastRun() {
        if (TaskScope.current().owner() instanceof Execution execution) return execution.lastRun();
        throw new KpipeException("lastRun() only works in the body of a task");
    }

    /** Returns a line such as "task 'pages' failed in replace: ...". */
    public static String describe(String task, Throwable error) {
        String where = error instanceof StepException step ? " in " + step.getStep() : "";
        return "task '" + task + "' failed" + where + ": " + Failures.describe(error);
    }
}
