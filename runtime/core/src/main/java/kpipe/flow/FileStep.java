package kpipe.flow;

import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/**
 * A step that looks at each file on its own. It runs on all cores, so it must be safe for several threads; its
 * results keep their order. Neighbouring steps of this kind run back to back on one thread.
 */
@FunctionalInterface
public interface FileStep extends Stage<PipeFile, PipeFile> {
    /** Returns the file to pass on, or null to drop it. */
    @Nullable
    PipeFile apply(PipeFile file, Context context) throws Exception;

    /** Whether the step never holds a large file whole, so that several of them may be in work at once. */
    default boolean streams() {
        return false;
    }

    @Override
    default String name() {
        return "mapFile";
    }

    @Override
    default FileStep named(String name) {
        return new NamedStep(name, streams(), this);
    }

    /** This step, with the promise of {@link #streams}. */
    default FileStep streaming() {
        return new NamedStep(name(), true, this);
    }

    @Override
    default Handler<PipeFile, PipeFile> open(Context context) {
        return (file, out) -> {
            PipeFile result = apply(file, context);
            if (result != null) out.emit(result);
        };
    }
}
