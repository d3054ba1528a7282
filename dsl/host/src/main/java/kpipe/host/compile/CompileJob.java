package kpipe.host.compile;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import kpipe.host.advice.Advice;
import kpipe.host.source.Problem;
import kpipe.host.syntax.SyntaxTree;
import kpipe.message.Failures;

/** Answers one request in the compiler's process: it parses, scopes and compiles the scripts, and explains errors. */
final class CompileJob {
    private final CompileRequest request;
    private final List<String> classPath;
    private final List<SyntaxTree> trees = new ArrayList<>();

    private CompileJob(CompileRequest request, List<String> classPath) {
        this.request = request;
        this.classPath = classPath;
        for (CompileRequest.Source source : request.sources()) trees.add(new SyntaxTree(source.text()));
    }

    /** Returns the result, which reports a crash as an error. */
    static CompileResult run(CompileRequest request, List<String> classPath) {
        try {
            return new CompileJob(request, classPath).compile();
        } catch (Throwable e) {
            return new CompileResult(List.of(crash(request, Failures.describe(e))), null);
        }
    }

    /** Returns the error for a crash. It names the script that the report names, or else the main one. */
    static Problem crash(CompileRequest request, String report) {
        int source = CompileRequest.sourceIndex(report);
        String script = Problem.pathOf(source < 0 ? request.sources().size() - 1 : source);
        String cause = report.strip().lines().findFirst().orElse("").replaceAll("\\S*[/\\\\](KpipeScript)", "$1");
        return new Problem(
                true,
                "the Kotlin compiler crashed on " + script + ": " + cause,
                "this is a fault of the compiler; write the part that you changed last in another way",
                -1,
                0,
                0);
    }

    private CompileResult compile() throws IOException, ClassNotFoundException {
        Advice advice = new Advice(trees);
        ScopeErrors scopeErrors = new ScopeErrors(request, trees);
        List<Problem> errors = advice.syntaxErrors();
        if (errors.isEmpty()) errors = scopeErrors.ofAliases();
        if (!errors.isEmpty()) return new CompileResult(errors, null);

        Scopes scopes = new Scopes(request, trees);
        CompileResult result = new KotlinCompiler(scopes.scoped(), classPath).compile();
        List<Problem> problems =
                result.problems().stream().map(scopes::asWritten).toList();
        if (result.script() != null) return finish(result.script(), problems, advice.warnings());

        errors = problems.stream().filter(Problem::isError).toList();
        if (scopeErrors.mayCompileUnscoped(errors)) {
            CompileResult unscoped = new KotlinCompiler(request, classPath).compile();
            if (unscoped.script() != null)
                return finish(unscoped.script(), unscoped.problems(), leaks(errors, scopeErrors, advice.warnings()));
        }
        return new CompileResult(advice.explain(errors, scopeErrors::explain), null);
    }

    /** Adds one warning for each name that a script reaches only because it was compiled without scopes. */
    private static List<Problem> leaks(List<Problem> errors, ScopeErrors scopeErrors, List<Problem> others) {
        Map<String, Problem> leaks = new LinkedHashMap<>();
        for (Problem error : errors) {
            Problem leak = scopeErrors.missingImport(error);
            if (leak != null) leaks.putIfAbsent(leak.text(), leak.asWarning());
        }
        return Stream.concat(leaks.values().stream(), others.stream()).toList();
    }

    private CompileResult finish(CompiledScript script, List<Problem> once, List<Problem> lasting)
            throws IOException, ClassNotFoundException {
        CompiledScript finished = Bytecode.finish(script, classPath);
        return new CompileResult(
                once,
                new CompiledScript(
                        finished.scriptClasses(),
                        finished.classes(),
                        finished.signatures(),
                        lasting,
                        finished.graph()));
    }
}
