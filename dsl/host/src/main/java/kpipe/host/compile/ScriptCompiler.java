package kpipe.host.compile;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipFile;
import kpipe.Internal;
import kpipe.codec.Sha256;
import kpipe.glob.SlashPath;
import kpipe.host.imports.ScriptGraph;
import kpipe.host.install.Installation;
import kpipe.host.source.Diagnostic;
import kpipe.host.source.Problem;
import kpipe.host.source.ScriptException;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a script with its imports, or finds the result in the cache. A miss goes to the resident compiler.
 * Failing that, a process of its own starts, and stays up until {@link #close}. It is not safe for use by several threads.
 */
@Internal
public final class ScriptCompiler implements AutoCloseable {
    /** The compiler keeps something of each script that it has seen, so it is replaced now and then. */
    private static final int COMPILATIONS_PER_PROCESS = 20;

    private final Installation installation;

    private @Nullable CompilerProcess compiler;
    private int compilations;

    /**
     * A compiled script, with kpipe's warnings, and the compiler's if it was not in the cache.
     *
     * @param tools a text for each thing beside the sources that the classes depend on, by its name in messages
     */
    public record Compilation(CompiledScript script, Map<String, String> tools, List<Diagnostic> warnings) {}

    public ScriptCompiler(Installation installation) {
        this.installation = installation;
    }

    /**
     * Returns the classes of a pipeline or a test script. A cache that cannot be written costs only a warning.
     *
     * @param pins differs whenever a remote module or library of the script does
     * @throws ScriptException if the script does not compile
     */
    public Compilation compile(ScriptGraph graph, boolean isTest, String pins) {
        CompileRequest request = CompileRequest.of(graph, isTest);
        // Scripts compile against the classes of the JDK that runs them.
        Map<String, String> tools = new LinkedHashMap<>();
        tools.put("kpipe itself", installation.build());
        tools.put("the version of Java", System.getProperty("java.specification.version"));
        tools.put("a locked module or library", pins);
        for (String jar : graph.localJars()) tools.merge(SlashPath.name(jar), digest(jar), String::concat);
        ScriptCache cache = new ScriptCache(installation.cacheFolder(), String.join(" ", tools.values()), request);
        List<Diagnostic> warnings = new ArrayList<>();
        CompiledScript script = cache.find();
        if (script == null) {
            script = runCompiler(graph, request, warnings);
            try {
                cache.store(script);
            } catch (IOException e) {
                String message =
                        "cannot keep the compiled script in " + installation.cacheFolder() + ": " + Failures.reason(e);
                warnings.add(new Diagnostic(
                        false, message, null, "point KPIPE_CACHE_DIR at a folder that you can write to"));
            }
        }
        for (Problem warning : script.warnings()) warnings.add(Wording.of(warning, graph));
        return new Compilation(script, tools, warnings);
    }

    private static String digest(String jar) {
        try (InputStream in = new FileInputStream(jar)) {
            new ZipFile(jar).close();
            return Sha256.of(in);
        } catch (IOException e) {
            throw new ScriptException("cannot read the jar " + jar + ": " + Failures.reason(e), null, null);
        }
    }

    /** Ends the compiler's process. A later compilation starts another. */
    @Override
    public void close() {
        if (compiler != null) compiler.close();
        compiler = null;
    }

    private CompiledScript runCompiler(ScriptGraph graph, CompileRequest request, List<Diagnostic> warnings) {
        CompileResult result = ask(graph, request);
        List<Diagnostic> errors = new ArrayList<>();
        for (Problem problem : result.problems())
            (problem.isError() ? errors : warnings).add(Wording.of(problem, graph));
        if (result.script() != null) return result.script();
        throw new ScriptException(errors, null);
    }

    private CompileResult ask(ScriptGraph graph, CompileRequest request) {

        List<String> classPath = new ArrayList<>(installation.scriptClassPath());
        if (request.isTest()) classPath.addAll(installation.jarsIn("test"));
        classPath.addAll(graph.jars());
        // The compiler keeps jars open. It would hold on to the project's own, and not see them change.
        boolean hasLocalJars = !graph.localJars().isEmpty();
        if (ResidentCompiler.isWanted(installation) && !hasLocalJars && compiler == null) {
            CompileResult result = ResidentCompiler.compile(installation, request, classPath);
            if (result != null) return result;
        }
        try {
            if (++compilations % COMPILATIONS_PER_PROCESS == 0 || hasLocalJars) close();
            if (compiler == null) compiler = new CompilerProcess(installation);
            return compiler.compile(request, classPath);
        } catch (IOException e) {
            close();
            throw new ScriptException(
                    "the Kotlin compiler's process ended while it compiled "
                            + graph.files().get(graph.files().size() - 1).shown() + ": " + Failures.reason(e),
                    null,
                    "it needs about 500 MB of free memory");
        }
    }
}
