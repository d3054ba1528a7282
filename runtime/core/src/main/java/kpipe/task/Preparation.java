package kpipe.task;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import kpipe.disk.Access;
import kpipe.disk.AccessRecorder;
import kpipe.disk.Disk;
import kpipe.disk.RunOutputs;
import kpipe.disk.Scratch;
import kpipe.flow.RootCoroutine;
import kpipe.flow.TaskScope;
import org.jspecify.annotations.Nullable;

/** Runs user code that belongs to no running task: a script's body, or a function that returns a plan. */
final class Preparation implements TaskScope.Owner, AccessRecorder {
    private final Project project;

    private Preparation(Project project) {
        this.project = project;
    }

    static @Nullable Object call(Pipeline scope, @Nullable String whyReadOnly, Callable<?> code) {
        Preparation owner = new Preparation(scope.project);
        try (Scratch scratch = new Scratch(scope.project.root);
                RunOutputs outputs = scope.project.outputs(scratch)) {
            Disk disk = new Disk(
                    scope.project.root, scope.dir, scratch, owner, outputs.of(scope.project.script, ""), whyReadOnly);
            return new RootCoroutine(new TaskScope(owner, disk.recordedBy(owner, owner)).context()).call(code);
        }
    }

    @Override
    public void note(Access access) {
        if (access instanceof Access.Listed
                || access instanceof Access.Read
                || access instanceof Access.Probe
                || access instanceof Access.Variable
                || access instanceof Access.Program) {
            project.scriptReads.putIfAbsent(
                    access instanceof Access.Listed listed
                            ? List.of(listed.query(), listed.files())
                            : access instanceof Access.Read read ? Arrays.asList(read.path(), read.stat()) : access,
                    access);
        }
    }

    @Override
    public void warn(String message) {
        project.emit(new Event.Warning(null, message));
    }

    @Override
    public @Nullable String lineOf(Throwable stack) {
        return project.lineOf(stack);
    }

    @Override
    public void log(String message) {
        project.emit(new Event.Log(null, message));
    }

    @Override
    public void wrote(String path) {}

    @Override
    public void removed(String path, boolean isFolder, String reason) {
        project.emit(new Event.FileRemoved("<script>", path, isFolder, reason));
    }

    @Override
    public <T extends AutoCloseable> T resident(Class<T> type, Supplier<T> make) {
        return project.background.resident(type, make);
    }

    @Override
    public int jobs() {
        return Runtime.getRuntime().availableProcessors();
    }
}
