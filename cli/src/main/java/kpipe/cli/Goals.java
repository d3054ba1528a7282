package kpipe.cli;

import java.util.ArrayList;
import java.util.List;
import kpipe.host.LoadedScript;
import kpipe.task.Pipeline;
import kpipe.task.Plan;
import kpipe.task.TaskRef;
import kpipe.task.UsageException;

/** The tasks that a command line names. */
final class Goals {
    static final String DEFAULT = "default";

    private Goals() {}

    static List<Plan> of(LoadedScript script, Arguments arguments) {
        List<Plan> goals = new ArrayList<>();
        for (String word : arguments.words.isEmpty() ? List.of(DEFAULT) : arguments.words) {
            List<TaskRef> tasks = matching(script.pipeline(), word);
            String help = tasks.isEmpty() ? script.helpForUnknown(word) : null;
            if (help != null) throw new UsageException("Task '" + word + "' is not in your pipeline", help);
            // The pipeline has the words for any other unknown name.
            goals.addAll(tasks.isEmpty() ? List.of(Plan.named(word)) : tasks);
        }
        return arguments.has(Flag.PARALLEL) ? List.of(Plan.parallel(goals.toArray(new Plan[0]))) : goals;
    }

    static List<TaskRef> matching(Pipeline pipeline, String word) {
        String name = word.startsWith(":") ? word.substring(1) : word;
        List<TaskRef> tasks = new ArrayList<>();
        for (TaskRef task : pipeline.tasks()) if (task.getName().equals(name)) tasks.add(task);
        return tasks;
    }
}
