package kpipe.node;

import java.util.List;
import kpipe.file.PipeFile;
import kpipe.flow.Stage;
import kpipe.node.gulpfile.Gulpfile;
import kpipe.task.Pipeline;
import org.jspecify.annotations.Nullable;

/**
 * Steps that send files through real gulp plugins, and the tasks of a real gulpfile. Neighbouring steps share a Node
 * process and its Vinyl objects. What a plugin reads and writes on the side is part of the task's record.
 *
 * <pre>{@code
 * task.src("src/*.less").pipe(Gulp.perFile("gulp-less", Map.of("paths", List.of("lib")))).dest("dist");
 * }</pre>
 */
public final class Gulp {
    private Gulp() {}

    /**
     * Returns a step that calls a package's export, or its default one, and sends the flow through the stream that the
     * call returns.
     *
     * @param plugin a package of the project, or a file if it starts with {@code ./}
     * @param arguments as for {@link Node#call}
     */
    public static Stage<PipeFile, PipeFile> plugin(String plugin, @Nullable Object... arguments) {
        return GulpStep.of(plugin, arguments, false);
    }

    /** Returns a step that sends the flow through the stream that an expression gives. */
    public static Stage<PipeFile, PipeFile> plugin(JavaScript stream) {
        return GulpStep.of(stream, false);
    }

    /**
     * As {@link #plugin(String, Object...)}, with the promise that each file's outputs depend on no other file of the
     * flow. Each file then gets a stream of its own, on any core, and a cached task keeps its outputs.
     */
    public static Stage<PipeFile, PipeFile> perFile(String plugin, @Nullable Object... arguments) {
        return GulpStep.of(plugin, arguments, true);
    }

    /** As {@link #plugin(JavaScript)}, with the promise of {@link #perFile(String, Object...)}. */
    public static Stage<PipeFile, PipeFile> perFile(JavaScript stream) {
        return GulpStep.of(stream, true);
    }

    /**
     * Declares each task of a gulpfile, to be run by the project's own gulp. A task of the same name that is declared
     * in any other way, earlier or later, takes its place, also within the gulpfile's series and parallels.
     *
     * @param file the gulpfile, from the pipeline's root
     * @param cache the names of the tasks to cache, in which {@code *} stands for any text
     */
    public static void tasks(Pipeline pipeline, String file, List<String> cache) {
        Gulpfile.declare(pipeline, file, cache);
    }
}
