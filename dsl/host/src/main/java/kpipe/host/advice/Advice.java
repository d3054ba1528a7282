package kpipe.host.advice;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.host.source.Problem;
import kpipe.host.syntax.SyntaxTree;
import org.jspecify.annotations.Nullable;

/** Words the errors and warnings of the scripts of one compilation, whose main script is last. */
@Internal
public final class Advice {
    private static final Pattern COMPOSES = Pattern.compile("\\b(series|parallel|needs)\\(");
    private static final String REFER = "name a function with ::, as in series(::a, ::b), and a task with named(\"c\")";

    private final List<SyntaxTree> trees;
    private final boolean isTest;

    /** Creates the advice for these scripts. */
    public Advice(List<SyntaxTree> trees, boolean isTest) {
        this.trees = trees;
        this.isTest = isTest;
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
            if (errors.addAll(Comments.check(tree, source).stream()
                    .filter(Problem::isError)
                    .toList())) continue;
            for (SyntaxTree.Flaw flaw : tree.flaws())
                errors.add(
                        new Problem(true, "Syntax error: " + flaw.message(), null, source, flaw.start(), flaw.end()));
        }
        return errors;
    }

    /** Returns the warnings about scripts that compile. */
    public List<Problem> warnings() {
        List<Problem> warnings = new ArrayList<>();
        for (int source = 0; source < trees.size(); source++)
            warnings.addAll(Comments.check(trees.get(source), source));
        return warnings;
    }

    /** Returns the compiler's errors with help. {@code first} may explain an error, or return null. */
    public List<Problem> explain(List<Problem> errors, Function<Problem, @Nullable Problem> first) {
        List<Problem> explained = new ArrayList<>();
        for (Problem error : errors) {
            Problem known = error.source() < 0 ? error : first.apply(error);
            explained.add(known != null ? known : error.saying(error.text(), helpFor(error)));
        }
        return explained;
    }

    private @Nullable String helpFor(Problem problem) {
        String error = problem.text();
        if (!isTest && problem.source() < trees.size() - 1 && error.startsWith("Unresolved reference 'pipeline'"))
            return declareInModule("\"name\"") + " { ... }";
        if (error.startsWith("Suspend function") && error.contains("can only be called")) {
            SyntaxTree tree = trees.get(problem.source());
            String before = tree.text().substring(tree.lineStart(problem.start()), problem.start());
            boolean inPlan = COMPOSES.matcher(before.substring(before.lastIndexOf('{') + 1))
                    .find();
            return inPlan ? null : "declare the function that calls it as 'suspend fun'";
        }
        if (!error.startsWith("None of the following candidates")) return null;
        if (error.contains("(vararg tasks: Function<*>)")) return REFER;
        return error.contains("No value passed for parameter 'task'")
                ? "give the task by name, as in watch(\"src/**\", task = ::build)"
                : null;
    }
}
