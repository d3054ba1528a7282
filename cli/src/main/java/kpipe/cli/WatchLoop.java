package kpipe.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import kpipe.KpipeException;
import kpipe.glob.SlashPath;
import kpipe.task.Event;
import kpipe.task.Pipeline;
import kpipe.task.Project;
import kpipe.task.Run;
import kpipe.task.RunFields;
import kpipe.task.RunOptions;
import kpipe.task.UsageException;
import kpipe.watch.Change;
import kpipe.watch.ChangeDetector;
import kpipe.watch.WatchOptions;
import kpipe.watch.WatchedFiles;
import org.jspecify.annotations.Nullable;

/** {@code kpipe watch}: runs the tasks, and again whenever something that they or their script read has changed. */
final class WatchLoop {
    private final Session session;
    private final Console console;

    /** The last script that loaded. Its servers and watchers stay up while a later one is broken. */
    private Session.@Nullable Loaded loaded;

    private boolean broken;
    private boolean hasRun;

    WatchLoop(Session session, Console console) {
        this.session = session;
        this.console = console;
    }

    int run(Arguments guess) throws InterruptedException {
        Path path = Workspace.script(guess);
        Path root = Objects.requireNonNull(path.getParent());
        // Stands in for the script's pipeline until there is one.
        Pipeline empty = Pipeline.create(root);
        empty.on(console);
        session.announce(path);
        try (Recorders recorders = new Recorders(guess, Workspace.folder(guess));
                ChangeDetector lookout =
                        new ChangeDetector(empty, WatchOptions.defaults().polling(guess.has(Flag.POLL)))) {
            empty.on(recorders);
            Pipeline pipeline = empty;
            hold(pipeline);
            WatchedFiles script = null;
            WatchedFiles tasks = new WatchedFiles(SlashPath.of(root));
            while (!session.shutdown.hasBegun()) {
                if (script == null || script.isStale()) {
                    script = new WatchedFiles(SlashPath.of(root));
                    pipeline = reload(path, guess, pipeline, script, recorders);
                    if (loaded != null && Session.answersHelp(loaded)) return Exit.SUCCESS;
                }
                if (loaded != null && !broken) tasks = round(loaded, script, tasks);
                if (session.shutdown.hasBegun()) break;
                List<WatchedFiles> seen = List.of(script, tasks);
                List<Change> changes = lookout.afterRun(seen);
                if (changes.isEmpty()) {
                    Project.of(pipeline).background().leave();
                    // Now, while nobody waits, so that the next round fits into the nursery.
                    System.gc();
                    changes = session.shutdown.idle(() -> lookout.await(seen));
                    Project.of(pipeline).background().enter();
                }
                Project.of(pipeline)
                        .emit(new Event.Changed(
                                changes.stream().map(Change::path).toList()));
            }
            return Exit.SUCCESS;
        } finally {
            if (loaded != null) loaded.pipeline().close();
        }
    }

    /** Returns the pipeline to go on with. */
    private Pipeline reload(Path path, Arguments guess, Pipeline old, WatchedFiles script, Recorders recorders) {
        Pipeline pipeline = Pipeline.create(Objects.requireNonNull(path.getParent()));
        pipeline.on(recorders);
        try {
            loaded = session.load(path, pipeline, guess, script::add);
            broken = false;
            old.close();
            hold(pipeline);
            return pipeline;
        } catch (KpipeException e) {
            fail(e);
            broken = true;
            return old;
        } finally {
            Project.of(pipeline).scriptReads().forEach(script::note);
            script.add(SlashPath.of(path.resolveSibling("kpipe.lock")));
        }
    }

    private WatchedFiles round(Session.Loaded current, WatchedFiles script, WatchedFiles earlier)
            throws InterruptedException {
        Pipeline pipeline = current.pipeline();
        WatchedFiles seen = new WatchedFiles(Project.of(pipeline).root());
        boolean success = false;
        Project.of(pipeline).background().turn.lockInterruptibly();
        try {
            RunOptions options = Session.options(current.arguments());
            Run run = Session.prepare(
                    current,
                    RunFields.of(hasRun ? options.force(false) : options).recordedBy(seen));
            if (current.arguments().has(Flag.DRY_RUN))
                throw new UsageException(
                        "--dry-run runs nothing, so there would be nothing to watch", "use it with 'kpipe run'");
            session.shutdown.guard(pipeline, run);
            hasRun = true;
            success = run.execute().isSuccess();
        } catch (KpipeException e) {
            fail(e);
        } finally {
            Project.of(pipeline).background().turn.unlock();
        }
        Project.of(pipeline).scriptReads().forEach(script::note);
        if (!success) seen.inherit(earlier);
        return seen;
    }

    /** No edit can mend a command line that is wrong from the start. */
    private void fail(KpipeException failure) {
        if (failure instanceof UsageException && !hasRun) throw failure;
        console.error(failure);
    }

    /** From now on the pipeline says when it goes idle. */
    private void hold(Pipeline pipeline) {
        Project.of(pipeline).background().keep("", () -> {}, true, this);
        Project.of(pipeline).background().enter();
        session.shutdown.guard(pipeline, null);
    }
}
