package kpipe.host.advice;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.host.source.Problem;
import org.jspecify.annotations.Nullable;

/**
 * A kind of mistake, known by an error of the compiler together with the code at that error.
 *
 * @param error is looked for in the compiler's words
 * @param code must match a stretch that starts on the error's line and touches the error's start. It sees neither
 *     comments nor the letters of strings
 * @param isAtError whether the code must start just where the error does
 * @param explain gives the error in kpipe's words, or null if a closer look shows another mistake
 */
record Habit(Pattern error, Pattern code, boolean isAtError, Function<Mistake, @Nullable Problem> explain) {
    static Habit of(String error, String code, Function<Mistake, @Nullable Problem> explain) {
        return new Habit(Pattern.compile(error), Pattern.compile(code, Pattern.MULTILINE), false, explain);
    }

    /** Returns a habit whose words are fixed, but for {@code $1} and so on, which are the groups of the code. */
    static Habit of(String error, String code, String message, String help) {
        return of(error, code, mistake -> mistake.says(mistake.fill(message), mistake.fill(help)));
    }

    /** Returns this habit for code that starts just where the error does. */
    Habit atError() {
        return new Habit(error, code, true, explain);
    }

    /** Returns a warning for each place of a script where the code, as it is written, starts outside a comment or string. */
    List<Problem> in(Script script, int source) {
        List<Problem> warnings = new ArrayList<>();
        String text = script.tree().text();
        for (Matcher match = code.matcher(text); match.find(); ) {
            if (script.code().charAt(match.start()) != text.charAt(match.start())) continue;
            Problem place = new Problem(false, "", null, source, match.start(), match.end());
            Problem explained = explain.apply(new Mistake(place, match.toMatchResult(), script));
            if (explained != null) warnings.add(explained);
        }
        return warnings;
    }

    /** Returns the error in kpipe's words, or null if it is not of this kind. */
    @Nullable
    Problem on(Problem found, Script script) {
        if (!error.matcher(found.text()).find()) return null;
        Matcher match = code.matcher(script.code()).useTransparentBounds(true).useAnchoringBounds(false);
        // Neither a very long line nor a pattern that never ends may cost much.
        int from = isAtError ? found.start() : Math.max(script.tree().lineStart(found.start()), found.start() - 300);
        int to = Math.min(script.code().length(), found.start() + 1000);
        for (int start = from; start <= found.start(); start++) {
            if (!match.region(start, to).lookingAt() || match.end() < found.start()) continue;
            Problem explained = explain.apply(new Mistake(found, match.toMatchResult(), script));
            if (explained != null) return explained;
        }
        return null;
    }
}
