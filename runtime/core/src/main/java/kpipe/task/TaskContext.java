package kpipe.task;

import java.time.Instant;
import java.util.List;
import kpipe.KpipeException;
import kpipe.file.DeleteOptions;
import kpipe.file.SrcOptions;
import kpipe.flow.Context;
import kpipe.flow.FilePipe;
import kpipe.process.Programs;
import org.jspecify.annotations.Nullable;

/** What a task written in Java can do. Each call also has a static form, for helpers that are not handed this. */
public final class TaskContext {
    private final TaskRef task;
    private final RunFields options;

    TaskContext(TaskRef task, RunFields options) {
        this.task = task;
        this.options = options;
    }

    /** When the task's last success began, in this or any earlier process; null if it has had none. */
    public @Nullable Instant lastRun() {
        return Pipelines.lastRun();
    }

    public String getName() {
        return task.getName();
    }

    public List<String> args() {
        return options.args;
    }

    /** The value of an option that the task declares; null if it was not given. */
    public <T> @Nullable T option(Option<T> option) {
        for (Option<?> declared : task.getOptions()) {
            if (declared.getName().equals(option.getName()))
                return option.read(options.options, task.scope.project.root);
        }
        throw new KpipeException("task '" + getName() + "' does not declare --" + option.getName());
    }

    public <T> T option(Option<T> option, T otherwise) {
        T value = option(option);
        return value != null ? value : otherwise;
    }

    /** Runs these side by side, unless they have run already, and waits for them. */
    public void needs(Plan... plans) {
        Pipelines.await(Plan.parallel(plans));
    }

    public void needs(String... names) {
        Pipelines.await(Plan.parallel(names));
    }

    public FilePipe src(String... globs) {
        return FilePipe.src(globs);
    }

    public FilePipe src(SrcOptions options, String... globs) {
        return FilePipe.src(options, globs);
    }

    public void delete(String... globs) {
        delete(DeleteOptions.defaults(), globs);
    }

    public void delete(DeleteOptions options, String... globs) {
        context().delete(options, globs);
    }

    public void exec(String... argv) {
        Programs.exec(argv);
    }

    /** Recorded reads, warnings and log lines. */
    public Context context() {
        return Context.current();
    }
}
