package kpipe.task;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import kpipe.message.NearMatch;

/** Finds the task that a name or function stands for: in the namespace of its user first, then outward. */
final class Lookup {
    private final Project project;

    /** For each function that was never registered, its private task in each namespace that uses it. */
    private final Map<TaskCode, Map<String, TaskRef>> privateTasks = new HashMap<>();

    Lookup(Project project) {
        this.project = project;
    }

    TaskRef byName(String name, Pipeline scope) {
        boolean absolute = name.startsWith(":");
        String bare = absolute ? name.substring(1) : name;
        for (String prefix : outward(absolute ? "" : scope.prefix)) {
            TaskRef task = project.get(prefix + bare);
            if (task != null) return task;
        }
        List<String> names = new ArrayList<>();
        List<String> inner = new ArrayList<>();
        for (TaskRef task : project.tasks()) {
            names.add(task.getName());
            if (task.getName().endsWith(":" + bare)) inner.add("'" + task.getName() + "'");
        }
        String help = inner.isEmpty()
                ? NearMatch.help(scope.prefix + bare, names)
                : "did you mean " + String.join(" or ", inner) + "?";
        if (help == null) help = NearMatch.help(bare, names);
        throw new UsageException(
                "Task '" + name + "' is not in your pipeline",
                help != null ? help : "list the tasks with 'kpipe tasks'");
    }

    TaskRef byCode(TaskCode code, Pipeline scope) {
        List<TaskRef> registered = new ArrayList<>();
        for (TaskRef task : project.tasks()) if (task.code.equals(code)) registered.add(task);
        for (String prefix : outward(scope.prefix)) {
            List<TaskRef> here = new ArrayList<>();
            for (TaskRef task : registered) if (task.scope.prefix.equals(prefix)) here.add(task);
            if (!here.isEmpty()) return only(here, code);
        }
        if (!registered.isEmpty()) return only(registered, code);
        return privateTasks
                .computeIfAbsent(code, unused -> new HashMap<>())
                .computeIfAbsent(scope.prefix, prefix -> new TaskRef(scope, prefix + code.name(), "", false, code));
    }

    private static TaskRef only(List<TaskRef> tasks, TaskCode code) {
        if (tasks.size() == 1) return tasks.get(0);
        throw new KpipeException(
                "::" + code.name() + " is ambiguous: it is registered as each of " + tasks,
                "say which: named(\":" + tasks.get(0).getName() + "\")");
    }

    private static List<String> outward(String prefix) {
        List<String> prefixes = new ArrayList<>();
        for (int end = prefix.length(); end > 0; end = prefix.lastIndexOf(':', end - 2) + 1) {
            prefixes.add(prefix.substring(0, end));
        }
        prefixes.add("");
        return prefixes;
    }
}
