package kpipe.host.advice;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;
import org.jspecify.annotations.Nullable;

/**
 * Words the errors and warnings of the scripts of one compilation, whose main script is last. One mistake often makes
 * the compiler give several errors. If a {@link Habit} explains one of them, the others of its statement are left out.
 */
@Internal
public final class Advice {
    /** Matches the start of a line that starts a top-level statement, in a script that could not be parsed. */
    private static final Pattern TOP_LEVEL = Pattern.compile("\n[\\w@]");
    /** These errors say only that something else in their statement is wrong, if something is. */
    private static final Pattern VAGUE = Pattern.compile("^(None of the following|Cannot infer type)");

    private static final int MOST_EXPLAINED = 200;

    private final List<SyntaxTree> trees;

    /** Creates the advice for these scripts. */
    public Advice(List<SyntaxTree> trees) {
        this.trees = trees;
    }

    /** Shows how a module declares a task, by a call of {@code pipeline.task} with this argument. */
    public static String declareInModule(String argument) {
        return "a module has no pipeline of its own; take one and let pipeline.kts hand it in:\n"
                + "fun addTasks(pipeline: Pipeline) = pipeline.task(" + argument + ")";
    }

    /** Returns the errors that keep the scripts from being parsed. */
    public List<Problem> syntaxErrors() {
        List<Problem> errors = new ArrayList<>();
        for (int source = 0; source < trees.size(); source++) {
            SyntaxTree tree = trees.get(source);
            // What follows from a comment that ends in the wrong place is not worth reading.
            List<Problem> found = Comments.check(tree, source).stream()
                    .filter(Problem::isError)
                    .toList();
            if (errors.addAll(explain(found, error -> error))) continue;
            List<Problem> flaws = new ArrayList<>();
            for (SyntaxTree.Flaw flaw : tree.flaws())
                flaws.add(new Problem(true, "Syntax error: " + flaw.message(), null, source, flaw.start(), flaw.end()));
            errors.addAll(explain(flaws, error -> null));
        }
        return errors;
    }

    /** Returns the warnings about scripts that compile. */
    public List<Problem> warnings() {
        List<Problem> warnings = new ArrayList<>();
        for (int source = 0; source < trees.size(); source++) {
            warnings.addAll(Comments.check(trees.get(source), source));
            Script script = Script.of(trees, source);
            for (Habit habit : Habits.QUIET) warnings.addAll(habit.in(script, source));
        }
        return warnings;
    }

    /**
     * Returns the compiler's errors as the user is to see them, in the order of the scripts and their lines.
     *
     * @param first may explain an error before the habits are tried, and otherwise returns null
     */
    public List<Problem> explain(List<Problem> errors, Function<Problem, @Nullable Problem> first) {
        Map<Integer, List<Problem>> bySource = new TreeMap<>();
        for (Problem error : errors)
            bySource.computeIfAbsent(error.source(), source -> new ArrayList<>())
                    .add(error);
        List<Problem> shown = new ArrayList<>();
        bySource.forEach(
                (source, own) -> shown.addAll(source < 0 ? own : explainIn(Script.of(trees, source), own, first)));
        return shown;
    }

    private static List<Problem> explainIn(
            Script script, List<Problem> errors, Function<Problem, @Nullable Problem> first) {
        Matcher gulpfile = Habits.GULPFILE.matcher(script.code());
        if (gulpfile.find()) {
            Problem whole = errors.get(0).saying(Habits.GULPFILE_MESSAGE, Habits.GULPFILE_HELP);
            return List.of(whole.at(gulpfile.start(), gulpfile.end()));
        }
        Map<String, Problem> explained = new LinkedHashMap<>();
        List<Problem> causes = new ArrayList<>();
        List<Problem> others = new ArrayList<>();
        for (Problem error : errors.subList(0, Math.min(errors.size(), MOST_EXPLAINED))) {
            Problem known = first.apply(error);
            for (Habit habit : Habits.ALL) if (known == null) known = habit.on(error, script);
            if (known != null) explained.putIfAbsent(known.text(), known);
            (known != null ? causes : others).add(error);
        }
        List<Problem> shown = new ArrayList<>(explained.values());
        List<Problem> precise = new ArrayList<>(causes);
        precise.addAll(others.stream().filter(error -> !isVague(error)).toList());
        Set<Integer> unreadLines = new HashSet<>();
        for (Problem error : others) {
            if ((isVague(error) ? precise : causes).stream().anyMatch(cause -> shareStatement(script, cause, error)))
                continue;
            if (!isSyntax(error) || unreadLines.add(script.tree().lineStart(error.start()))) shown.add(error);
        }
        shown.sort(Comparator.comparingInt(Problem::start));
        return shown;
    }

    private static boolean isVague(Problem error) {
        return VAGUE.matcher(error.text()).find();
    }

    private static boolean isSyntax(Problem error) {
        return error.text().startsWith("Syntax error");
    }

    private static boolean shareStatement(Script script, Problem one, Problem other) {
        int start = Math.min(one.start(), other.start());
        int end = Math.max(one.start(), other.start());
        if (isSyntax(one)) {
            int last = Math.min(end + 1, script.code().length());
            return !TOP_LEVEL.matcher(script.code()).region(start, last).find();
        }
        Node a = statementAt(script.tree(), start);
        Node b = statementAt(script.tree(), end);
        return (a.start() <= b.start() && b.end() <= a.end()) || (b.start() <= a.start() && a.end() <= b.end());
    }

    private static Node statementAt(SyntaxTree tree, int offset) {
        Node node = tree.at(offset);
        while (!node.parent().is("BLOCK", "CLASS_BODY", "IMPORT_LIST", "FILE")) node = node.parent();
        return node;
    }
}
