package kpipe.flow;

import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/**
 * A step that looks at each file on its own. It runs on all cores, so it must be safe for several threads; its
 * results keep their order. Neighbouring steps of this kind run back to back on one thread.
 *
 * <p>A cached task skips it for files whose result it knows, by the step's class and the values of its fields. It is
 * {@code Serializable} only because that is what gives a Java lambda a lasting name.
 */
@FunctionalInterface
@SuppressWarnings("FunctionalInterfaceMethodChanged") // As a stage, it does the same to one file at a time.
public interface FileStep extends Stage<PipeFile, PipeFile>, java.io.Serializable {
    /** Returns the file to pass on, or null to drop it. */
    @Nullable
    PipeFile apply(PipeFile file, Context context) throws Exception;

    /**
     * Returns whether the step never holds a large file whole, so that several large files may be worked on at once.
     */
    default boolean streams() {
        return false;
    }

    @Override
    default String name() {
        return "mapFile";
    }

    @Override
    default FileStep named(String name) {
        return new NamedStep(name, streams(), memoized(), this);
    }

    /** Returns whether a cached task may reuse the step's earlier results. */
    default boolean memoized() {
        return true;
    }

    /**
     * Returns a copy that runs for every file even in a cached task. Use it for a step that has side effects, or that
     * is cheaper than a look-up.
     */
    default FileStep always() {
        return new NamedStep(name(), streams(), false, this);
    }

    /** Returns a copy that promises never to hold a large file whole. */
    default FileStep streaming() {
        return new NamedStep(name(), true, memoized(), this);
    }

    @Override
    default Handler<PipeFile, PipeFile> open(Context context) {
        return (file, out) -> {
            PipeFile result = apply(file, context);
            if (result != null) out.emit(result);
        };
    }
}
