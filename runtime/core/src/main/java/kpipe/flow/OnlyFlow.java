package kpipe.flow;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import kotlinx.coroutines.flow.Flow;
import kpipe.file.PipeFile;
import kpipe.file.SpillBuffer;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * The flow of {@code only}. The input runs beside the block and not inside it, so that the other files all arrive
 * whether the block reads its own once, twice, in part or not at all.
 */
final class OnlyFlow extends StepFlow<PipeFile> {
    /** The input may get this many files ahead of the block. */
    private static final int LEAD = 256;

    private final Flow<PipeFile> upstream;
    private final FileFilter filter;
    private final UnaryOperator<Flow<PipeFile>> block;

    OnlyFlow(Flow<PipeFile> upstream, FileFilter filter, UnaryOperator<Flow<PipeFile>> block) {
        super(new Origin("only"), upstream);
        this.upstream = upstream;
        this.filter = filter;
        this.block = block;
    }

    @Override
    @SuppressWarnings("try") // The fork is only there to be closed.
    void run(Context context, Emitter<PipeFile> out) {
        Choice passes = new Choice(context);
        Split split = new Split(context);
        Chosen chosen = new Chosen();
        try (split.buffer;
                Split.Merger merger = split.new Merger(context, out);
                Fork input = Coroutines.forkCollector(() -> fill(chosen, split, passes, merger))) {
            Flow<PipeFile> result;
            try {
                result = block.apply(chosen);
            } catch (Throwable e) {
                chosen.throwFailure();
                throw StepException.of(origin, null, e);
            }
            if (MappedFlow.sourceOf(result).equals(chosen)) merger.expectOneToOne();
            Coroutines.collect(result, merger::add);
            chosen.get(Integer.MAX_VALUE - LEAD);
            merger.end();
        }
        if (passes.nearMiss != null) context.warn(filter.hint("only", passes.nearMiss, context));
    }

    private void fill(Chosen chosen, Split split, Predicate<PipeFile> passes, Split.Merger merger) {
        try {
            Coroutines.collect(upstream, file -> {
                PipeFile sorted = split.sort(file, passes.test(file));
                if (sorted != null) chosen.add(split.buffer.put(sorted));
                else merger.release();
            });
            chosen.end(null);
        } catch (Throwable e) {
            chosen.end(e);
        }
    }

    /**
     * Tests files, and remembers one that the patterns would choose by its relative path, for a warning if they choose
     * none.
     */
    private final class Choice implements Predicate<PipeFile> {
        private final Context context;
        private final Predicate<PipeFile> passes;
        private boolean choseAny;

        @Nullable
        PipeFile nearMiss;

        Choice(Context context) {
            this.context = context;
            this.passes = filter.open(context, origin);
        }

        @Override
        public boolean test(PipeFile file) {
            if (passes.test(file)) {
                choseAny = true;
                nearMiss = null;
                return true;
            }
            if (!choseAny && nearMiss == null && filter.matchesRelative(file, passes, context)) nearMiss = file;
            return false;
        }
    }

    /** The flow that the block gets. Each run of it starts from the first file. */
    private static final class Chosen extends BlockingFlow<PipeFile> {
        private final List<PipeFile> files = new ArrayList<>();
        private int wanted;
        private boolean ended;
        private @Nullable Throwable failure;

        @Override
        public void run(Emitter<PipeFile> out) {
            PipeFile file;
            for (int i = 0; (file = get(i)) != null; i++) out.emit(SpillBuffer.take(file));
        }

        synchronized void add(PipeFile file) {
            while (files.size() > wanted + LEAD) pause();
            files.add(file);
            notifyAll();
        }

        synchronized void end(@Nullable Throwable cause) {
            ended = true;
            failure = cause;
            notifyAll();
        }

        /** Waits for a file, and returns null if the input ends before it. */
        synchronized @Nullable PipeFile get(int index) {
            Failures.stopIfCancelled();
            wanted = Math.max(wanted, index);
            if (files.size() - index < LEAD / 2) notifyAll();
            while (index >= files.size() && !ended) pause();
            if (index < files.size()) return files.get(index);
            throwFailure();
            return null;
        }

        synchronized void throwFailure() {
            if (failure != null) throw Coroutines.rethrow(failure);
        }

        @SuppressWarnings("WaitNotInLoop") // Each caller loops.
        private void pause() {
            try {
                wait();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw Failures.cancelled();
            }
        }
    }
}
