package kpipe.host.advice;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.host.source.Problem;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;
import org.jspecify.annotations.Nullable;

/** Explains the mistakes of {@link Habits} that concern how tasks and functions are declared and called. */
final class Statements {
    private Statements() {}

    static @Nullable Problem lateHeader(Mistake mistake) {
        if (mistake.inside("FILE_ANNOTATION_LIST", "IMPORT_LIST") != null) return null;
        return mistake.says(
                "this line comes too late", "a script starts with its @file lines, then its imports, then all else");
    }

    /** The parser misses a brace only at the file's end. The culprit is the first whose partner is indented less. */
    static @Nullable Problem openBrace(Mistake mistake) {
        SyntaxTree tree = mistake.script().tree();
        Node culprit = null;
        for (Node open : tree.root().find("LBRACE")) {
            Node close = open.parent().child("RBRACE");
            if (close == null || indent(tree, close) < indent(tree, open)) culprit = open;
            if (close != null && open.equals(culprit)) break;
        }
        if (culprit == null) return null;
        return mistake.says("this { is never closed", "add its }").at(culprit.start(), culprit.end());
    }

    static @Nullable Problem returnInBlock(Mistake mistake) {
        Node function = mistake.inside("FUN");
        if (function == null || function.child("COLON") != null) return null;
        Matcher type = Pattern.compile("actual '(.*)'").matcher(mistake.error().text());
        String result = type.find() ? type.group(1).replace("Flow<PipeFile>", "FileFlow") : "Any";
        String head = "fun " + function.name() + "()";
        return mistake.says(
                "'" + function.name() + "' has a body in braces and no return type, so it can return nothing",
                "write " + head + " = ..., with no braces and no return, or " + head + ": " + result + " { ... }");
    }

    static @Nullable Problem bareTask(Mistake mistake) {
        if (mistake.error().start() >= mistake.match().end()) return null;
        String call = "\"" + mistake.group(1) + "\"";
        return mistake.says(
                "a task is declared on a pipeline",
                mistake.script().isModule()
                        ? Advice.declareInModule(call) + " { ... }"
                        : "write pipeline.task(" + call + ") { ... }, or mark a function with @Task");
    }

    static @Nullable Problem noPipeline(Mistake mistake) {
        if (!mistake.error().text().startsWith("Unresolved reference 'pipeline'")) return null;
        String help = mistake.script().isModule()
                ? Advice.declareInModule("\"name\"") + " { ... }"
                : "a test gets one inside moduleTest { ... }";
        return mistake.says("there is no pipeline here", help);
    }

    static Problem notATask(Mistake mistake) {
        return mistake.says(
                        mistake.fill("$1 takes functions and plans, or else only names"),
                        "name a function with ::, as in series(::a, ::b), and a task with named(\"c\")")
                .at(mistake.match().start(1), mistake.match().end(1));
    }

    static @Nullable Problem notSuspend(Mistake mistake) {
        String called = "'" + mistake.group(0) + "'";
        Node lambda = mistake.inside("LAMBDA_EXPRESSION");
        Node call = lambda == null ? null : lambda.parent().parent().parent();
        if (call != null && List.of("series", "parallel", "needs").contains(call.name()))
            return mistake.says(called + " waits, so this lambda must be a suspend one", "write suspend { ... }");
        Node function = mistake.inside("FUN");
        if (function == null)
            return mistake.says(
                    called + " works only inside a task", "move it into one: @Task suspend fun name() = ...");
        Node modifiers = function.child("MODIFIER_LIST");
        if (modifiers != null && modifiers.child("suspend") != null)
            return mistake.says(
                    called + " waits, which this lambda may not", "call it before the lambda, and keep its result");
        return mistake.says(
                "'" + function.name() + "' calls a function that waits, so it must be a suspend function",
                "write suspend fun " + function.name());
    }

    static Problem untypedParameter(Mistake mistake) {
        String value = mistake.group(2);
        String type = value.matches("true|false") ? "Boolean" : value.matches("\\d+") ? "Int" : "String";
        return mistake.says(
                "a parameter needs a type in Kotlin",
                "write " + mistake.group(1) + ": " + type + (value.isEmpty() ? "" : " = " + value));
    }

    static Problem importOfScript(Mistake mistake) {
        return mistake.says(
                "import names a library's package, and there is no " + mistake.group(1),
                "for another script, start with @file:Import(\""
                        + mistake.group(1).replace('.', '/')
                        + ".kts\"); for a library, with @file:DependsOn(\"group:artifact:version\")");
    }

    static Problem require(Mistake mistake) {
        String name = mistake.group(1);
        return mistake.says(
                "require loads nothing in Kotlin",
                name.endsWith(".json\"")
                        ? "write readJson(" + name + ")"
                        : "for a gulp plugin, write .gulp(" + name
                                + "); for a script, start with @file:Import(\"tasks.kts\")");
    }

    /** A folder may have such a name, as reveal.js does, so this is a mistake only if the script also names that file. */
    static @Nullable Problem fileAsFolder(Mistake mistake) {
        if (!mistake.script().tree().text().contains('"' + mistake.group(2) + '"')) return null;
        return mistake.says(
                mistake.fill("dest takes a folder, so this writes $1/$2/$2"), mistake.fill("write dest(\"$1\")"));
    }

    static @Nullable Problem taskAsDescription(Mistake mistake) {
        String name = mistake.group(1);
        String text = mistake.script().tree().text();
        boolean isOther = !mistake.group(0).startsWith("task(\"" + name + '"')
                && (text.contains("task(\"" + name + '"') || text.contains("fun " + name + "("));
        if (!isOther) return null;
        return mistake.says(
                "the second argument is the task's description, so '" + name + "' does not run first",
                "start the task with needs(\"" + name + "\")");
    }

    private static int indent(SyntaxTree tree, Node node) {
        String before = tree.text().substring(tree.lineStart(node.start()), node.start());
        return before.length() - before.stripLeading().length();
    }
}
