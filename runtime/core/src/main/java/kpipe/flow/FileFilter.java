package kpipe.flow;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import kotlinx.coroutines.flow.Flow;
import kpipe.KpipeException;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.file.SrcFields;
import kpipe.file.SrcOptions;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * Chooses files, and keeps those that it rejected in its last run, so that they can be restored later in the flow or
 * written elsewhere. One filter can serve only one flow at a time.
 */
public final class FileFilter {
    /** Decides about one file at a time. It may block, and cancellation interrupts it. */
    @FunctionalInterface
    public interface Test {
        /** Returns whether the filter chooses this file. */
        boolean passes(PipeFile file) throws Exception;
    }

    private final List<String> globs;
    private final Function<Context, Test> test;
    private final AtomicBoolean running = new AtomicBoolean();
    private volatile @Nullable Split split;
    /** The last flow that was built to set files aside in this filter. */
    private volatile @Nullable Flow<PipeFile> choosing;
    /** Set while {@code restore} runs, which then hears of each file that is set aside. */
    private volatile @Nullable Runnable onAside;

    private FileFilter(List<String> globs, Function<Context, Test> test) {
        this.globs = globs;
        this.test = test;
    }

    /**
     * Returns a filter that chooses the files that match. A pattern matches the path from the root, or the file's name
     * if it has no slash.
     */
    public static FileFilter of(String... globs) {
        return of(SrcOptions.defaults(), globs);
    }

    /**
     * Returns a filter that chooses the files that match, with the options' {@code dot} and {@code ignoreCase}. The
     * other options have no effect.
     */
    public static FileFilter of(SrcOptions options, String... globs) {
        if (globs.length == 0) throw new KpipeException("a filter needs at least one pattern");
        List<String> patterns = List.of(globs);
        return new FileFilter(patterns, context -> {
            SrcFields settings = SrcFields.of(options);
            GlobList list = GlobList.onFlow(patterns, TaskScope.of(context).root(), settings.dot, settings.ignoreCase);
            return file -> list.matches(FileFields.location(file), file.isDirectory());
        });
    }

    /** Returns a filter that chooses the files that pass the test. */
    public static FileFilter of(Test test) {
        return new FileFilter(List.of(), context -> test);
    }

    /** Returns the files that were set aside. Running that flow is an error until the filter has run to its end. */
    public FilePipe rejected() {
        return FilePipe.files(new StepFlow<>(new Origin("rejected"), null) {
            @Override
            void run(Context context, Emitter<PipeFile> out) {
                try (Split.Merger merger = finished(origin).new Merger(context, out)) {
                    merger.end();
                }
            }
        });
    }

    Predicate<PipeFile> open(Context context, Origin origin) {
        Test opened;
        try {
            opened = test.apply(context);
        } catch (KpipeException e) {
            throw StepException.of(origin, null, e);
        }
        return file -> {
            try {
                return opened.passes(file);
            } catch (Throwable e) {
                throw StepException.of(origin, file, e);
            }
        };
    }

    /** Returns the flow of the chosen files. The rejected ones are set aside only if {@code keeps} is set. */
    Flow<PipeFile> filter(Flow<PipeFile> upstream, boolean keeps) {
        Flow<PipeFile> flow = new StepFlow<>(new Origin("filter"), upstream) {
            @Override
            void run(Context context, Emitter<PipeFile> out) {
                Predicate<PipeFile> passes = open(context, origin);
                if (keeps && running.getAndSet(true))
                    throw misuse(origin, "this filter is already at work", "make a fileFilter for each use");
                Split current = new Split(context);
                if (keeps) split = current;
                try (current.buffer) {
                    AtomicBoolean first = new AtomicBoolean(true);
                    Coroutines.collect(upstream, file -> {
                        boolean chosen = passes.test(file);
                        PipeFile sorted = first.getAndSet(false) || keeps || chosen ? current.sort(file, chosen) : null;
                        Runnable restoring = keeps ? onAside : null;
                        if (sorted != null) out.emit(keeps ? sorted : file);
                        else if (restoring != null) restoring.run();
                    });
                    current.complete = true;
                } finally {
                    if (keeps) running.set(false);
                }
                if (current.rejectedAll() && !globs.isEmpty())
                    context.warn(hint("filter", current.firstRejected(), context));
            }
        };
        if (keeps) choosing = flow;
        return flow;
    }

    Flow<PipeFile> restore(Flow<PipeFile> upstream) {
        boolean isOneToOne = MappedFlow.sourceOf(upstream).equals(choosing);
        return new StepFlow<>(new Origin("restore"), upstream) {
            @Override
            void run(Context context, Emitter<PipeFile> out) {
                // The filter starts after this step does, so its run is known only once something arrives.
                List<Split.Merger> merger = new CopyOnWriteArrayList<>();
                Supplier<Split.Merger> opened = () -> {
                    synchronized (merger) {
                        if (merger.isEmpty()) {
                            merger.add(started(origin).new Merger(context, out));
                            if (isOneToOne) merger.get(0).expectOneToOne();
                        }
                        return merger.get(0);
                    }
                };
                onAside = () -> opened.get().release();
                try {
                    Coroutines.collect(upstream, file -> opened.get().add(file));
                    // This throws a failure of the next step that a step in between has caught.
                    merger.forEach(Split.Merger::release);
                    finished(origin);
                    opened.get().end();
                } finally {
                    onAside = null;
                    merger.forEach(Split.Merger::close);
                }
            }
        };
    }

    /**
     * Returns whether the patterns would match this file if they started at its base, as their author may have thought.
     */
    boolean matchesRelative(PipeFile file, Predicate<PipeFile> opened, Context context) {
        for (String glob : globs) if (glob.startsWith("!")) return false;
        return !globs.isEmpty()
                && opened.test(FileFields.create(TaskScope.of(context).root(), file.getRelative(), null));
    }

    String hint(String step, PipeFile example, Context context) {
        return step + " " + globs + " rejected every file; patterns match the path from the root, such as "
                + SlashPath.relative(TaskScope.of(context).root(), FileFields.location(example));
    }

    private Split started(Origin origin) {
        Split current = split;
        if (current != null) return current;
        throw misuse(origin, "the filter has not run yet", "run a flow with filter(thisFilter) first");
    }

    private Split finished(Origin origin) {
        Split current = started(origin);
        if (current.complete) return current;
        throw misuse(
                origin,
                "the filter has not seen all of its files",
                "let its flow run to the end, or use only(...) { }");
    }

    private static RuntimeException misuse(Origin origin, String message, String help) {
        return StepException.of(origin, null, new KpipeException(message, help));
    }
}
