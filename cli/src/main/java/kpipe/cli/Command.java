package kpipe.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import kpipe.NearMatch;
import kpipe.task.UsageException;

/** What kpipe can be asked to do. */
enum Command {
    RUN("[task...] [options] [-- args]", "Run tasks in the order given; 'default' if none is named"),
    TASKS("[--tree | --simple | --json]", "List the tasks with their descriptions and options"),
    INIT("", "Write a small pipeline.kts to start from");

    final String arguments;
    final String help;

    Command(String arguments, String help) {
        this.arguments = arguments;
        this.help = help;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether the words after it are tasks and their options. */
    boolean takesTasks() {
        return this == RUN;
    }

    static Command of(String word) {
        List<String> labels = new ArrayList<>();
        for (Command command : values()) {
            if (command.label().equals(word)) return command;
            labels.add(command.label());
        }
        String near = NearMatch.help(word, labels);
        throw new UsageException(
                "'" + word + "' is not a command", near != null ? near : "to run a task: kpipe run " + word);
    }
}
