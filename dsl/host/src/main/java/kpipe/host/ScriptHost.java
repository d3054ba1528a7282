package kpipe.host;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import kpipe.Internal;
import kpipe.file.Failures;
import kpipe.glob.SlashPath;
import kpipe.task.Pipeline;
import org.jspecify.annotations.Nullable;

/** Turns a script into a pipeline. The compiler starts only on a cache miss, and stays warm until {@link #close}. */
@Internal
public final class ScriptHost implements AutoCloseable {
    private final Installation installation;
    private @Nullable CompilerProcess compiler;

    public ScriptHost(Installation installation) {
        this.installation = installation;
    }

    /**
     * Compiles the script if need be, and runs its body against the pipeline.
     *
     * @throws ScriptException if it does not compile, or its body throws
     */
    public LoadedScript load(Path main, Pipeline pipeline, List<String> args) {
        ScriptGraph graph = new ScriptGraph(SlashPath.of(main), path -> {});
        CompileRequest request = CompileRequest.of(graph);
        // Scripts compile against the classes of the JDK that runs them.
        ScriptCache cache = new ScriptCache(
                installation.cacheFolder(),
                installation.build() + " " + System.getProperty("java.specification.version"),
                request);
        List<Diagnostic> warnings = new ArrayList<>();
        CompiledScript script = cache.find();
        if (script == null) {
            script = compile(graph, request, warnings);
            try {
                cache.store(script);
            } catch (IOException e) {
                String message =
                        "cannot keep the compiled script in " + installation.cacheFolder() + ": " + Failures.reason(e);
                warnings.add(new Diagnostic(
                        false, message, null, "point KPIPE_CACHE_DIR at a folder that you can write to"));
            }
        }
        LoadedScript loaded = new LoadedScript(graph, script, pipeline, warnings);
        loaded.run(ScriptHost.class.getClassLoader(), args);
        return loaded;
    }

    /** Ends the compiler. A later load starts another. */
    @Override
    public void close() {
        if (compiler != null) compiler.close();
        compiler = null;
    }

    private CompiledScript compile(ScriptGraph graph, CompileRequest request, List<Diagnostic> warnings) {
        CompileResult result;
        try {
            if (compiler == null) compiler = new CompilerProcess(installation);
            result = compiler.compile(request, installation.scriptClassPath());
        } catch (IOException e) {
            close();
            throw new ScriptException(
                    "the Kotlin compiler's process ended early: " + Failures.reason(e),
                    null,
                    "it needs about 500 MB of free memory");
        }
        List<Diagnostic> errors = new ArrayList<>();
        for (CompileResult.Message message : result.messages())
            (message.isError() ? errors : warnings).add(explain(message, graph));
        if (result.script() != null) return result.script();
        throw new ScriptException(errors, null);
    }

    private static Diagnostic explain(CompileResult.Message message, ScriptGraph graph) {
        List<ScriptFile> files = graph.files();
        Diagnostic.Place place = message.source() < 0
                ? null
                : files.get(message.source()).place(message.line(), message.column(), message.width());
        String help = null;
        if (message.source() < files.size() - 1 && message.text().startsWith("Unresolved reference 'pipeline'")) {
            help = LoadedScript.INJECTION.replace("%s", "\"name\") { ... }").replace("})", "}");
        } else if (message.text().startsWith("Suspend function")
                && message.text().contains("can only be called")) {
            help = "declare the function that calls it as 'suspend fun'";
        }
        String text = message.text();
        for (int i = files.size() - 1; i >= 0; i--)
            text = text.replace("KpipeScript" + i, SlashPath.name(files.get(i).path()));
        return new Diagnostic(message.isError(), text, place, help);
    }
}
