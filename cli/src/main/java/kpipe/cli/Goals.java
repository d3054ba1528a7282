package kpipe.cli;

import java.util.ArrayList;
import java.util.List;
import kpipe.glob.GlobList;
import kpipe.task.Pipeline;
import kpipe.task.Plan;
import kpipe.task.TaskRef;
import kpipe.task.UsageException;

/** Finds the tasks that a command line names. */
final class Goals {
    static final String DEFAULT = "default";

    private Goals() {}

    static List<Plan> of(Session.Loaded loaded) {
        Arguments arguments = loaded.arguments();
        List<Plan> goals = new ArrayList<>();
        for (String word : arguments.words.isEmpty() ? List.of(DEFAULT) : arguments.words) {
            List<TaskRef> tasks = matching(loaded.pipeline(), word);
            String help = tasks.isEmpty() ? loaded.script().helpForUnknown(word) : null;
            if (tasks.isEmpty() && (word.equals("true") || word.equals("false")))
                help = "an option that is on or off takes no value: write --name, or --no-name";
            if (help != null) throw new UsageException("Task '" + word + "' is not in your pipeline", help);
            // Any other unknown name is left in the plan, where the pipeline reports it with a suggestion.
            goals.addAll(tasks.isEmpty() ? List.of(Plan.named(word)) : tasks);
        }
        return arguments.has(Flag.PARALLEL) ? List.of(Plan.parallel(goals.toArray(new Plan[0]))) : goals;
    }

    /**
     * Returns the tasks that a word names. A star stands for any part of one name, and two for any number of
     * namespaces.
     */
    static List<TaskRef> matching(Pipeline pipeline, String word) {
        String name = word.startsWith(":") ? word.substring(1) : word;
        List<TaskRef> tasks = new ArrayList<>();
        GlobList pattern = name.contains("*")
                ? GlobList.onFlow(
                        List.of("./" + name.replaceAll("[^\\w*:-]", "\\\\$0").replace(':', '/')), "/", true, false)
                : null;
        for (TaskRef task : pipeline.tasks()) {
            if (pattern == null
                    ? task.getName().equals(name)
                    : pattern.matches("/" + task.getName().replace(':', '/'), false)) tasks.add(task);
        }
        return tasks;
    }
}
