package kpipe.cli;

import java.util.ArrayList;
import java.util.List;
import kpipe.task.Option;
import kpipe.task.Pipeline;
import kpipe.task.Pipelines;
import kpipe.task.Plan;
import kpipe.task.Project;
import kpipe.task.TaskRef;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the options of a pipeline's tasks. It works out which tasks are planned only if that decides how an option
 * is read.
 */
final class PipelineOptions implements Arguments.TaskOptions {
    private final Pipeline pipeline;
    private final List<String> words;
    private @Nullable List<Option<?>> planned;

    /** Takes the words of the first reading, some of which may be the values of options and not the names of tasks. */
    PipelineOptions(Pipeline pipeline, List<String> words) {
        this.pipeline = pipeline;
        this.words = words;
    }

    @Override
    public @Nullable Option<?> planned(String name) {
        Option<?> first = possible(name);
        if (first == null) return null;
        boolean contested = Flag.of(name, false) != null || Flag.of("no-" + name, false) != null;
        for (Option<?> option : Project.of(pipeline).options())
            contested |= option.getName().equals(name) && option.isFlag() != first.isFlag();
        if (!contested) return first;
        if (planned == null) planned = foresee();
        return named(name, planned);
    }

    @Override
    public @Nullable Option<?> possible(String name) {
        return named(name, Project.of(pipeline).options());
    }

    @Override
    public List<String> spellings() {
        List<String> spellings = new ArrayList<>();
        for (Option<?> option : Project.of(pipeline).options()) spellings.add("--" + option.getName());
        return spellings;
    }

    private List<Option<?>> foresee() {
        List<TaskRef> named = new ArrayList<>();
        for (String word : words) named.addAll(Goals.matching(pipeline, word));
        if (named.isEmpty()) named.addAll(Goals.matching(pipeline, Goals.DEFAULT));
        List<Option<?>> options = new ArrayList<>();
        for (TaskRef task : Pipelines.foresee(pipeline, Plan.series(named.toArray(new Plan[0]))))
            options.addAll(task.getOptions());
        return options;
    }

    private static @Nullable Option<?> named(String name, List<Option<?>> options) {
        for (Option<?> option : options) if (option.getName().equals(name)) return option;
        return null;
    }
}
