package kpipe.flow;

import java.util.ArrayList;
import java.util.List;
import kotlinx.coroutines.flow.Flow;
import kpipe.file.PipeFile;

/** Neighbouring {@link JointStage}s of one class, which are turned into plain stages when the flow runs. */
final class JointFlow extends StepFlow<PipeFile> {
    private final Flow<PipeFile> source;
    private final List<JointStage> stages = new ArrayList<>();
    private final List<Origin> origins = new ArrayList<>();

    JointFlow(Flow<PipeFile> upstream, JointStage stage, Origin origin) {
        super(origin, upstream);
        if (upstream instanceof JointFlow earlier && earlier.stages.get(0).getClass() == stage.getClass()) {
            source = earlier.source;
            stages.addAll(earlier.stages);
            origins.addAll(earlier.origins);
        } else {
            source = upstream;
        }
        stages.add(stage);
        origins.add(origin);
    }

    @Override
    void run(Context context, Emitter<PipeFile> out) {
        Flow<PipeFile> flow = source;
        for (Stage<PipeFile, PipeFile> stage : stages.get(0).stagesFor(List.copyOf(stages)))
            flow = Pipe.attach(flow, stage, new Origin(origins));
        Coroutines.collect(flow, out);
    }
}
