package kpipe.host;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import kpipe.Internal;
import kpipe.glob.SlashPath;
import kpipe.host.compile.ScriptCompiler;
import kpipe.host.imports.LockFile;
import kpipe.host.imports.LockMode;
import kpipe.host.imports.RemoteImports;
import kpipe.host.imports.ScriptGraph;
import kpipe.host.install.Installation;
import kpipe.task.Pipeline;

/** Turns a script into a pipeline. The compiler starts only on a cache miss, and stays warm until {@link #close}. */
@Internal
public final class ScriptHost implements AutoCloseable {
    private final Installation installation;
    private final LockMode mode;
    private final ScriptCompiler compiler;

    /** The mode says what loading a script may do to its lock file. */
    public ScriptHost(Installation installation, LockMode mode) {
        this.installation = installation;
        this.mode = mode;
        this.compiler = new ScriptCompiler(installation);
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

    /**
     * Fetches the modules and libraries of these scripts, and of those that the folder's lock file already names, and
     * pins them there. It compiles nothing.
     */
    public void lock(Path folder, Collection<Path> scripts) {
        Set<Path> all = new LinkedHashSet<>(scripts);
        for (String known : new LockFile(folder).scripts())
            if (Files.exists(folder.resolve(known))) all.add(folder.resolve(known));
        for (Path script : all) {
            try (RemoteImports remotes = new RemoteImports(folder, script, mode, installation.cacheFolder())) {
                new ScriptGraph(SlashPath.of(script), remotes, path -> {});
            }
        }
        if (mode != LockMode.FROZEN) new LockFile(folder).write();
    }

    /** Ends the compiler's process. A later load starts another. */
    @Override
    public void close() {
        compiler.close();
    }

    private LoadedScript prepare(Path main, Path lockFolder, boolean isTest, Consumer<String> onLocalFile) {
        ScriptGraph graph;
        String pins;
        try (RemoteImports remotes = new RemoteImports(lockFolder, main, mode, installation.cacheFolder())) {
            graph = new ScriptGraph(SlashPath.of(main), remotes, onLocalFile);
            pins = remotes.pinned();
        }
        return new LoadedScript(graph, compiler.compile(graph, isTest, pins));
    }
}
