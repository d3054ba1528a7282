package kpipe.cli;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import kpipe.codec.Json;
import kpipe.task.Option;
import kpipe.task.Pipeline;
import kpipe.task.TaskRef;
import kpipe.task.TaskTree;

/** Formats a pipeline's tasks in the forms that {@code kpipe tasks} offers. */
final class TaskList {
    private TaskList() {}

    static String of(Pipeline pipeline, Arguments arguments) {
        if (arguments.has(Flag.JSON)) return json(pipeline);
        if (arguments.has(Flag.TREE)) return tree(pipeline.tree());
        if (!arguments.has(Flag.SIMPLE)) return plain(pipeline.tasks());
        StringBuilder names = new StringBuilder();
        for (TaskRef task : pipeline.tasks()) names.append(task.getName()).append('\n');
        return names.toString();
    }

    static String plain(List<TaskRef> tasks) {
        List<Map.Entry<String, String>> rows = new ArrayList<>();
        for (TaskRef task : tasks) {
            rows.add(Map.entry(task.getName(), task.getDescription()));
            for (Option<?> option : task.getOptions())
                rows.add(Map.entry("", "  " + option + (option.isRequired() ? " (required)" : "")));
        }
        return Help.columns(rows);
    }

    static String tree(List<TaskTree> trees) {
        List<Map.Entry<String, String>> rows = new ArrayList<>();
        for (TaskTree tree : trees) {
            TaskRef task = tree.getTask();
            rows.add(Map.entry(tree.getLabel(), task == null ? "" : task.getDescription()));
            branches(tree, "", rows);
        }
        return Help.columns(rows);
    }

    private static void branches(TaskTree tree, String indent, List<Map.Entry<String, String>> rows) {
        for (Iterator<TaskTree> children = tree.getChildren().iterator(); children.hasNext(); ) {
            TaskTree child = children.next();
            rows.add(Map.entry(indent + (children.hasNext() ? "├─ " : "└─ ") + child.getLabel(), ""));
            branches(child, indent + (children.hasNext() ? "│  " : "   "), rows);
        }
    }

    private static String json(Pipeline pipeline) {
        List<Object> tasks = new ArrayList<>();
        for (TaskTree tree : pipeline.tree()) {
            TaskRef task = requireNonNull(tree.getTask());
            List<Object> options = new ArrayList<>();
            for (Option<?> option : task.getOptions()) {
                options.add(Json.object(
                        "name",
                        option.getName(),
                        "type",
                        option.getType(),
                        "list",
                        option.isList(),
                        "required",
                        option.isRequired(),
                        "choices",
                        option.getChoices()));
            }
            Object plan = tree.getChildren().isEmpty()
                    ? null
                    : plan(tree.getChildren().get(0));
            tasks.add(Json.object(
                    "name", task.getName(), "description", task.getDescription(), "options", options, "plan", plan));
        }
        return Json.write(Json.object("version", 1, "tasks", tasks)) + "\n";
    }

    private static Object plan(TaskTree tree) {
        if (tree.getTask() != null) return tree.getLabel();
        List<Object> members = new ArrayList<>();
        for (TaskTree child : tree.getChildren()) members.add(plan(child));
        return Json.object(tree.isParallel() ? "parallel" : "series", members);
    }
}
