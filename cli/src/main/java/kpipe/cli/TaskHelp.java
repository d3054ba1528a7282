package kpipe.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import kpipe.message.NearMatch;
import kpipe.task.Option;
import kpipe.task.Pipelines;
import kpipe.task.Plan;
import kpipe.task.TaskRef;
import kpipe.task.UsageException;

/** Answers {@code kpipe run TASK --help}, with the options of that task and of the tasks in its plan. */
final class TaskHelp {
    private TaskHelp() {}

    static String of(Session.Loaded loaded) {
        List<String> words = loaded.arguments().words;
        StringBuilder text = new StringBuilder();
        for (String word : words.isEmpty() ? List.of(Goals.DEFAULT) : words) {
            List<TaskRef> tasks = Goals.matching(loaded.pipeline(), word);
            if (tasks.isEmpty()) throw unknown(word, loaded);
            for (TaskRef task : tasks) text.append(of(task, loaded)).append('\n');
        }
        return text + "For kpipe's own flags: kpipe help " + command(loaded) + "\n";
    }

    private static String of(TaskRef task, Session.Loaded loaded) {
        Map<String, String> options = new LinkedHashMap<>();
        for (Option<?> option : task.getOptions()) options.put("  " + option, option.isRequired() ? "required" : "");
        for (TaskRef planned : Pipelines.foresee(loaded.pipeline(), Plan.series(task))) {
            for (Option<?> option : planned.getOptions())
                options.putIfAbsent(
                        "  " + option, (option.isRequired() ? "required by '" : "for '") + planned.getName() + "'");
        }
        return "Usage: kpipe " + command(loaded) + " " + task.getName() + (options.isEmpty() ? "\n" : " [options]\n")
                + (task.getDescription().isEmpty() ? "" : "\n" + task.getDescription() + "\n")
                + (options.isEmpty() ? "" : "\nOptions:\n" + Help.columns(options.entrySet()));
    }

    private static String command(Session.Loaded loaded) {
        return Objects.requireNonNull(loaded.arguments().command).label();
    }

    private static UsageException unknown(String word, Session.Loaded loaded) {
        String help = loaded.script().helpForUnknown(word);
        if (help == null)
            help = NearMatch.help(
                    word,
                    loaded.pipeline().tasks().stream().map(TaskRef::getName).toList());
        return new UsageException(
                "Task '" + word + "' is not in your pipeline", help != null ? help : "see kpipe tasks");
    }
}
