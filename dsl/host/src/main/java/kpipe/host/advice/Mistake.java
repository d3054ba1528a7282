package kpipe.host.advice;

import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import org.jspecify.annotations.Nullable;

/** An error of the compiler, with the code around it that fits a {@link Habit}. */
record Mistake(Problem error, MatchResult match, Script script) {
    private static final Pattern GROUP = Pattern.compile("\\$(\\d)");

    /** Returns a group of the match as it is written, on one line. */
    String group(int index) {
        if (match.start(index) < 0) return "";
        String written = script.tree().text().substring(match.start(index), match.end(index));
        return written.replaceAll("\\s*\n\\s*", " ");
    }

    /** Returns a text with the groups in place of {@code $1} and so on. */
    String fill(String template) {
        return GROUP.matcher(template)
                .replaceAll(each -> Matcher.quoteReplacement(group(Integer.parseInt(each.group(1)))));
    }

    /** Returns the error in other words, placed at the match. */
    Problem says(String message, @Nullable String help) {
        return error.saying(message, help).at(match.start(), match.end());
    }

    /** Returns the innermost node of these kinds around the error, or null if there is none. */
    @Nullable
    Node inside(String... kinds) {
        for (Node node : script.tree().at(error.start()).ancestors()) if (node.is(kinds)) return node;
        return null;
    }
}
