package kpipe.cli;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import kpipe.task.UsageException;
import org.jspecify.annotations.Nullable;

/** Answers {@code kpipe help}, {@code --help} and {@code --version}. */
final class Help {
    private Help() {}

    /** Prints the answer and returns true if either was asked for. */
    static boolean answers(Arguments arguments) {
        if (arguments.has(Flag.HELP))
            System.out.print(
                    arguments.command == null || arguments.command == Command.HELP ? text() : text(arguments.command));
        else if (arguments.has(Flag.VERSION))
            System.out.println("kpipe " + Help.class.getPackage().getImplementationVersion());
        return arguments.has(Flag.HELP) || arguments.has(Flag.VERSION);
    }

    /** Carries out {@code kpipe help}. */
    static int run(Arguments arguments) {
        if (arguments.words.isEmpty()) {
            System.out.print(text());
            return Exit.SUCCESS;
        }
        String word = arguments.words.get(0);
        for (Command command : Command.values()) {
            if (!command.label().equals(word)) continue;
            System.out.print(text(command));
            return Exit.SUCCESS;
        }
        throw new UsageException(
                "'" + word + "' is not a command", "for the options of a task: kpipe run " + word + " --help");
    }

    static String text() {
        Map<String, String> commands = new LinkedHashMap<>();
        for (Command command : Command.values())
            commands.put("  " + command.label() + " " + command.arguments, command.help);
        return "Usage: kpipe [flags] <command>\n\nCommands:\n" + columns(commands.entrySet()) + flags(null);
    }

    private static String text(Command command) {
        String usage = ("Usage: kpipe " + command.label() + " " + command.arguments).strip();
        String more = command.takesTasks() ? "\nFor the options of a task: kpipe run TASK --help\n" : "";
        return usage + "\n\n" + command.help + "\n" + flags(command) + more;
    }

    /** Lists the flags that a command obeys, or all of them. */
    private static String flags(@Nullable Command command) {
        Map<String, String> flags = new LinkedHashMap<>();
        for (Flag flag : Flag.values()) {
            if (command != null && (!command.obeys(flag) || flag == Flag.VERSION)) continue;
            String letter = flag.letter == null ? "    " : "-" + flag.letter + ", ";
            flags.put("  " + letter + "--" + flag.label + (flag.value == null ? "" : " " + flag.value), flag.help);
        }
        return "\nFlags:\n" + columns(flags.entrySet());
    }

    static String columns(Collection<Map.Entry<String, String>> rows) {
        int width = 0;
        for (Map.Entry<String, String> row : rows)
            width = Math.max(width, row.getKey().length());
        StringBuilder text = new StringBuilder();
        for (Map.Entry<String, String> row : rows) {
            text.append((row.getKey() + " ".repeat(width + 2 - row.getKey().length()) + row.getValue()).stripTrailing())
                    .append('\n');
        }
        return text.toString();
    }
}
