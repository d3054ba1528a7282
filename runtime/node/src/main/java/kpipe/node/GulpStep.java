package kpipe.node;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.JointStage;
import kpipe.flow.Stage;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code gulp(...)}.
 *
 * @param stream how the worker makes the stream: a module with its arguments, or code
 */
record GulpStep(String name, Map<String, Object> stream, boolean isPerFile) implements JointStage {
    static GulpStep of(String plugin, @Nullable Object[] arguments, boolean isPerFile) {
        if (plugin.isBlank()) throw new KpipeException("gulp(...) needs the name of a plugin");
        return new GulpStep(plugin, Json.object("module", plugin, "arguments", Arguments.encode(arguments)), isPerFile);
    }

    /** Errors call the step by the first module that its code loads. */
    static GulpStep of(JavaScript stream, boolean isPerFile) {
        Matcher module =
                Pattern.compile("\\b(?:require|import)\\(\\s*['\"`]([^'\"`]+)").matcher(stream.code);
        return new GulpStep(module.find() ? module.group(1) : "gulp", Json.object("code", stream.code), isPerFile);
    }

    /**
     * The steps from the first to the last that needs the whole flow run in one worker, since they may share objects.
     * The per-file steps before and after those run on their own.
     */
    @Override
    public List<Stage<PipeFile, PipeFile>> stagesFor(List<JointStage> neighbours) {
        List<Map<String, Object>> steps = new ArrayList<>();
        int start = -1;
        int end = -1;
        for (JointStage neighbour : neighbours) {
            GulpStep step = (GulpStep) neighbour;
            steps.add(step.at(steps.size()));
            if (!step.isPerFile) end = steps.size();
            if (!step.isPerFile && start < 0) start = end - 1;
        }
        if (start < 0) return PerFileStep.stages(steps, false);
        List<Map<String, Object>> before = steps.subList(0, start);
        List<Map<String, Object>> after = steps.subList(end, steps.size());
        List<Stage<PipeFile, PipeFile>> stages = new ArrayList<>(PerFileStep.stages(before, true));
        stages.add(new WholeFlowStage(Request.forFlow(before, steps.subList(start, end), after)));
        stages.addAll(PerFileStep.stages(after, false));
        return stages;
    }

    /** For a stage that wraps this one. */
    @Override
    public Handler<PipeFile, PipeFile> open(Context context) {
        return new WholeFlowStage(Request.forFlow(List.of(), List.of(at(0)), List.of())).open(context);
    }

    private Map<String, Object> at(int index) {
        Map<String, Object> step = new LinkedHashMap<>(stream);
        step.put("index", index);
        return step;
    }
}
