package kpipe.task;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import kpipe.KpipeException;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * The tasks of one project. Pipelines share nothing with each other. Safe for several threads.
 *
 * <pre>{@code
 * Pipeline pipeline = Pipeline.create(Path.of("site"));
 * pipeline.task("copy").does(task -> task.src("src/**").dest("dist"));
 * pipeline.run("copy");
 * }</pre>
 */
public final class Pipeline implements AutoCloseable {
    final Project project;

    /** Empty, or the namespaces with a colon after each. */
    final String prefix;

    final String dir;

    private Pipeline(Project project, String prefix, String dir) {
        this.project = project;
        this.prefix = prefix;
        this.dir = dir;
    }

    /** Paths in the tasks resolve against the root. */
    public static Pipeline create(Path root) {
        String folder = SlashPath.of(root);
        return new Pipeline(new Project(folder), "", folder);
    }

    /** The folder against which this view's tasks resolve paths. */
    public okio.Path getRoot() {
        return okio.Path.get(dir);
    }

    /** Starts to declare a task. */
    public TaskBuilder task(String name) {
        return new TaskBuilder(this, name);
    }

    /** Gives a plan a name. */
    public TaskRef task(String name, Plan plan) {
        return task(name).does(plan);
    }

    /** A view whose tasks are named {@code name:...}. */
    public Pipeline namespace(String name) {
        return namespace(name, null);
    }

    /** A view whose tasks are named {@code name:...} and, given a folder, resolve paths there. */
    public Pipeline namespace(String name, @Nullable String dir) {
        return new Pipeline(
                project, prefix + checkName(name) + ":", dir == null ? this.dir : SlashPath.resolve(this.dir, dir));
    }

    /** Hears the events of every run of the whole pipeline. */
    public void on(Consumer<Event> listener) {
        project.listen(listener);
    }

    /** This view's tasks, in the order in which they were declared. */
    public List<TaskRef> tasks() {
        List<TaskRef> tasks = new ArrayList<>();
        for (TaskRef task : project.tasks()) if (task.getName().startsWith(prefix)) tasks.add(task);
        return tasks;
    }

    /** This view's tasks, each with the plan that it stands for when its options have their defaults. */
    public List<TaskTree> tree() {
        Planner planner = new Planner(project, RunOptions.defaults().fields, true);
        List<TaskTree> trees = new ArrayList<>();
        for (TaskRef task : tasks()) trees.add(planner.expand(task, this));
        return trees;
    }

    /** Runs tasks one after another, and throws if one fails. */
    public RunResult run(String... names) {
        return run(Plan.series(names), RunOptions.defaults());
    }

    /** Runs a plan, and throws if a task fails. */
    public RunResult run(Plan plan, RunOptions options) {
        return prepare(plan, options).execute().orThrow();
    }

    /**
     * Looks up the plan's names and checks the options, and starts nothing.
     *
     * @throws UsageException if the plan names an unknown task, or an option is unknown, ill-typed or missing
     */
    public Run prepare(Plan plan, RunOptions options) {
        return new Run(this, List.of(plan), options.fields);
    }

    /** Waits until every watcher and server that tasks have started is closed. */
    public void awaitWatchers() throws InterruptedException {
        project.background.awaitRelease();
    }

    /** Cancels its runs, and stops the watchers, servers and services that tasks have started. */
    @Override
    public void close() {
        project.background.close();
    }

    TaskRef declare(String name, String description, boolean cache, TaskCode code) {
        for (Option<?> option : code.options()) {
            if (option.getName().equals("file") || option.getName().equals("cwd")) {
                throw new KpipeException(
                        "task '" + name + "' declares --" + option.getName() + ", which is kpipe's own",
                        "rename the parameter");
            }
        }
        TaskRef task = new TaskRef(this, prefix + checkName(name), description, cache, code);
        project.add(task);
        return task;
    }

    private static String checkName(String name) {
        boolean valid = !name.isBlank() && !name.startsWith("-") && !name.startsWith(":") && !name.endsWith(":");
        for (int i = 0; i < name.length(); i++)
            valid &= name.charAt(i) != '*' && !Character.isISOControl(name.charAt(i));
        if (valid) return name;
        throw new KpipeException(
                "'" + name + "' cannot name a task or namespace",
                "a name is not blank, has no '*' or control character, and neither starts with '-' or ':' nor ends with ':'");
    }
}
