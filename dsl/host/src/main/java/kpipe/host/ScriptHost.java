package kpipe.host;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.ZipFile;
import kpipe.Internal;
import kpipe.Sha256;
import kpipe.file.Failures;
import kpipe.glob.SlashPath;
import kpipe.task.Pipeline;
import org.jspecify.annotations.Nullable;

/** Turns a script into a pipeline. The compiler starts only on a cache miss, and stays warm until {@link #close}. */
@Internal
public final class ScriptHost implements AutoCloseable {
    private final Installation installation;
    private final LockMode mode;
    private final Consumer<String> tell;
    private @Nullable CompilerProcess compiler;
    private int compilations;

    /** The compiler keeps something of each script that it has seen, so it is replaced now and then. */
    private static final int COMPILATIONS_PER_PROCESS = 20;

    public ScriptHost(Installation installation, LockMode mode) {
        this(installation, mode, line -> {});
    }

    /** @param tell gets a line for the user before a long wait */
    public ScriptHost(Installation installation, LockMode mode, Consumer<String> tell) {
        this.installation = installation;
        this.mode = mode;
        this.tell = tell;
    }

    /**
     * Compiles the script if need be, and runs its body against the pipeline.
     *
     * @param onLocalFile hears of each file of the script before it is read
     * @throws ScriptException if it does not compile, or its body throws
     */
    public LoadedScript load(Path main, Pipeline pipeline, List<String> args, Consumer<String> onLocalFile) {
        LoadedScript loaded = prepare(main, Objects.requireNonNull(main.getParent()), false, onLocalFile);
        loaded.run(pipeline, args);
        return loaded;
    }

    /** Compiles a test script if need be, and runs nothing. Its lock file is that of the project. */
    public LoadedScript compileTest(Path script, Path projectRoot) {
        return prepare(script, projectRoot, true, path -> {});
    }

    /** Fetches all that the scripts of a folder use, with those that its lock file names, and pins it. */
    public void lock(Path folder, Collection<Path> scripts) {
        Set<Path> all = new LinkedHashSet<>(scripts);
        for (String known : new Lock(folder).sections.keySet())
            if (Files.exists(folder.resolve(known))) all.add(folder.resolve(known));
        for (Path script : all) {
            try (Remotes remotes = new Remotes(folder, script, mode, installation.cacheFolder())) {
                new ScriptGraph(SlashPath.of(script), remotes, path -> {});
            }
        }
        if (mode != LockMode.FROZEN) new Lock(folder).write();
    }

    private LoadedScript prepare(Path main, Path lockFolder, boolean isTest, Consumer<String> onLocalFile) {
        ScriptGraph graph;
        String pinned;
        try (Remotes remotes = new Remotes(lockFolder, main, mode, installation.cacheFolder())) {
            graph = new ScriptGraph(SlashPath.of(main), remotes, onLocalFile);
            pinned = remotes.pinned();
        }
        CompileRequest request = CompileRequest.of(graph, isTest);
        // Scripts compile against the classes of the JDK that runs them.
        String toolchain = installation.build() + " " + System.getProperty("java.specification.version") + " " + pinned;
        for (String jar : graph.localJars()) toolchain += " " + digest(jar);
        ScriptCache cache = new ScriptCache(installation.cacheFolder(), toolchain, request);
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
        return new LoadedScript(graph, script, cache.key(), warnings);
    }

    private static String digest(String jar) {
        try (InputStream in = new FileInputStream(jar)) {
            new ZipFile(jar).close();
            return Sha256.of(in);
        } catch (IOException e) {
            throw new ScriptException("cannot read the jar " + jar + ": " + Failures.reason(e), null, null);
        }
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
            // It also keeps jars open, and would not see a local one change.
            if (++compilations % COMPILATIONS_PER_PROCESS == 0
                    || !graph.localJars().isEmpty()) close();
            if (compiler == null) compiler = new CompilerProcess(installation, tell);
            List<String> classPath = new ArrayList<>(installation.scriptClassPath());
            if (request.isTest()) classPath.addAll(installation.jarsIn("test"));
            classPath.addAll(graph.jars());
            result = compiler.compile(request, classPath);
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
        String help = Advice.on(message.text(), message.source() < files.size() - 1, place);
        String text = message.text();
        for (int i = files.size() - 1; i >= 0; i--)
            text = text.replace("KpipeScript" + i, SlashPath.name(files.get(i).path()));
        return new Diagnostic(message.isError(), text, place, help);
    }
}
