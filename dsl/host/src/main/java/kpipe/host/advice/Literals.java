package kpipe.host.advice;

import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.message.NearMatch;
import org.jspecify.annotations.Nullable;

/** Shows how Kotlin writes the strings, regexes, lambdas and options that {@link Habits} finds in JavaScript's form. */
final class Literals {
    private static final String RAW = "\"\"\"";

    private Literals() {}

    static @Nullable Problem singleQuotes(Mistake mistake) {
        Node quoted = mistake.inside("CHARACTER_CONSTANT");
        if (quoted == null || quoted.start() != mistake.match().start()) return null;
        String text = quoted.text().substring(1, quoted.text().length() - 1).replace("\\'", "'");
        return mistake.says("a string takes double quotes in Kotlin", "write \"" + text.replace("\"", "\\\"") + '"');
    }

    static @Nullable Problem backslash(Mistake mistake) {
        Node string = mistake.inside("STRING_TEMPLATE");
        if (string == null) return null;
        String text = string.text().substring(1, string.text().length() - 1);
        boolean isPath = text.matches("[\\w.:*-]+(\\\\[\\w.*-]{2,})+");
        return mistake.says(
                "a string in Kotlin knows only a few escapes, and this is none of them",
                isPath
                        ? "write paths with slashes on every system: \"" + text.replace('\\', '/') + '"'
                        : "write a raw string, where a backslash is itself: " + RAW + text.replace("\\\\", "\\") + RAW);
    }

    static @Nullable Problem dollar(Mistake mistake) {
        Node string = mistake.inside("STRING_TEMPLATE");
        String name = mistake.group(1);
        if (string == null || mistake.match().start(1) != mistake.error().start()) return null;
        String near = NearMatch.help(name, Names.declared(mistake.script()));
        String written = mistake.group(0);
        String literal = string.text().startsWith(RAW) ? "${'$'}" + written.substring(1) : "\\" + written;
        return mistake.says(
                "in a string, " + written + " stands for a value, and there is none called '" + name + "'",
                near != null ? near : "for the dollar sign itself, write " + literal);
    }

    static Problem regex(Mistake mistake) {
        String flags = mistake.group(2).replaceAll("[^ims]", "");
        return mistake.says(
                "Kotlin has no /.../ for a regex",
                "write Regex(" + RAW + (flags.isEmpty() ? "" : "(?" + flags + ")") + mistake.group(1) + RAW + ")");
    }

    static Problem arrow(Mistake mistake) {
        String parameters = mistake.fill("$1$2").strip();
        return mistake.says(
                "Kotlin has no => for a lambda",
                "put the whole lambda in braces: { " + (parameters.isEmpty() ? "" : parameters + " -> ") + "... }");
    }

    static @Nullable Problem option(Mistake mistake) {
        // The parser stumbles over the colon. One that it has passed belongs to a type.
        if (mistake.script().code().indexOf(':', mistake.match().start())
                < mistake.error().start()) return null;
        String name = mistake.group(1);
        String value = mistake.group(2).isEmpty() ? "..." : mistake.group(2).replace('\'', '"');
        return mistake.says(
                "Kotlin has no { name: value } for options",
                "name the argument, with no braces: " + name + " = " + value + "\nor, where a map is wanted: mapOf(\""
                        + name + "\" to " + value + ")");
    }
}
