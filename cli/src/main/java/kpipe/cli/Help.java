package kpipe.cli;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** Answers {@code --help} and {@code --version}. */
final class Help {
    private Help() {}

    /** Prints the answer and returns true if either was asked for. */
    static boolean answers(Arguments arguments) {
        if (arguments.has(Flag.HELP)) System.out.print(text());
        else if (arguments.has(Flag.VERSION))
            System.out.println("kpipe " + Help.class.getPackage().getImplementationVersion());
        return arguments.has(Flag.HELP) || arguments.has(Flag.VERSION);
    }

    static String text() {
        Map<String, String> commands = new LinkedHashMap<>();
        for (Command command : Command.values())
            commands.put("  " + command.label() + " " + command.arguments, command.help);
        Map<String, String> flags = new LinkedHashMap<>();
        for (Flag flag : Flag.values()) {
            String letter = flag.letter == null ? "    " : "-" + flag.letter + ", ";
            flags.put("  " + letter + "--" + flag.label + (flag.value == null ? "" : " " + flag.value), flag.help);
        }
        return "Usage: kpipe [flags] <command>\n\nCommands:\n" + columns(commands.entrySet()) + "\nFlags:\n"
                + columns(flags.entrySet());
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
