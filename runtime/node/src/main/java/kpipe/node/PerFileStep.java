package kpipe.node;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import kpipe.file.AttributeKey;
import kpipe.file.PipeFile;
import kpipe.file.Spool;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.flow.Stage;
import org.jspecify.annotations.Nullable;

/**
 * Sends each file through streams of its own. A per-file step gives one file and a plugin any number, so this step packs
 * the worker's messages into its result, which the cache can keep, and {@link Unpacking} makes files of them.
 *
 * <p>A file on which a plugin hangs objects, such as a linter's findings, cannot leave its worker without losing them.
 * If a neighbour might need them, that file and all after it bypass this step, and the neighbour's worker runs these
 * plugins on them in one stream.
 *
 * @param hasNeighbour whether a gulp step that takes the whole flow comes next
 * @param bypassesAll whether one file has had to bypass, so that trying the others would be a waste
 */
record PerFileStep(Request request, boolean hasNeighbour, AtomicBoolean bypassesAll) implements FileStep {
    /** Marks a file whose per-file plugins run, or have run, in the worker of a {@link WholeFlowStage}. */
    static final AttributeKey<Boolean> BYPASS = AttributeKey.of("gulpBypass", Boolean.class);

    /** Returns the stages for one run of a flow. */
    static List<Stage<PipeFile, PipeFile>> stages(List<Map<String, Object>> steps, boolean hasNeighbour) {
        if (steps.isEmpty()) return List.of();
        PerFileStep step = new PerFileStep(Request.forFile(steps), hasNeighbour, new AtomicBoolean());
        return hasNeighbour
                ? step.beforeNeighbour()
                : List.of(step, new Unpacking(), context -> (packed, out) -> Unpacking.emit(packed, context, out));
    }

    static boolean isBypass(PipeFile file) {
        return Boolean.TRUE.equals(file.getAttributes().get(BYPASS));
    }

    @Override
    public @Nullable PipeFile apply(PipeFile file, Context context) throws IOException {
        if (isBypass(file)) return file;
        for (boolean mayRepeat = true; !bypassesAll.get(); mayRepeat = false) {
            // The flag is made anew for each run of the flow, so it can stand for that run.
            try (Spool packed = context.spool();
                    PluginRun run = new PluginRun(context, request, bypassesAll, mayRepeat)) {
                PluginRun.Results results = (result, origin) -> {
                    if (hasNeighbour && result.flag("holdsObjects")) bypassesAll.set(true);
                    result.writeTo(packed);
                };
                run.write(file, results);
                if (run.end(results) && !bypassesAll.get()) return VinylInput.holding(packed.finish(), file);
            }
        }
        return file.withAttribute(BYPASS, true);
    }

    /** Each input waits beside the step, since its result may turn out to be of no use. */
    private List<Stage<PipeFile, PipeFile>> beforeNeighbour() {
        Queue<PipeFile> inputs = new ConcurrentLinkedQueue<>();
        AtomicBoolean isBypassing = new AtomicBoolean();
        Stage<PipeFile, PipeFile> keep = context -> (file, out) -> {
            inputs.add(file);
            out.emit(file);
        };
        Stage<PipeFile, PipeFile> choose = context -> (packed, out) -> {
            PipeFile input = inputs.remove();
            if (isBypass(packed)) isBypassing.set(true);
            if (isBypassing.get()) out.emit(input.withAttribute(BYPASS, true));
            else Unpacking.emit(packed, context, out);
        };
        return List.of(keep, this, new Unpacking(), choose);
    }
}
