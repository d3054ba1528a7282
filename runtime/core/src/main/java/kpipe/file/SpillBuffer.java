package kpipe.file;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Lets a step hold any number of files in bounded memory. Past a few megabytes, contents that are in memory go to one
 * temporary file. The buffer keeps no list: the step keeps what {@link #put} returns. Safe for several threads.
 */
public final class SpillBuffer implements AutoCloseable {
    private static final long BUDGET = 4 << 20;

    private final @Nullable Overflow overflow;
    private long held;
    private long spilled;
    private String path = "";
    private @Nullable OutputStream out;

    SpillBuffer(@Nullable Overflow overflow) {
        this.overflow = overflow;
    }

    /** Returns a copy of a held file. Contents that are read through the copy do not stay in memory with the original. */
    public static PipeFile take(PipeFile file) {
        return file.hasContents() ? stored(file, Blob.of(file).unloaded()) : file;
    }

    /** Returns the same file in a form that is cheap to hold. */
    public synchronized PipeFile put(PipeFile file) {
        long byteCount = file.hasContents() ? Blob.of(file).held() : 0;
        held += byteCount;
        if (byteCount == 0 || held <= BUDGET || overflow == null) return file;
        try {
            if (out == null) {
                path = overflow.newPath();
                out = new FileOutputStream(path);
            }
            file.contents().writeTo(out);
        } catch (IOException e) {
            throw Failures.cannot("set aside", file.getOriginPath(), e);
        }
        Blob slice =
                Blob.slice(path, spilled, file.getSize()).known(Blob.of(file).knownDigest());
        spilled += file.getSize();
        return stored(file, slice);
    }

    /** What was put stays readable until the run ends. */
    @Override
    public synchronized void close() {
        try {
            if (out != null) out.close();
        } catch (IOException e) {
            throw Failures.cannot("write", path, e);
        }
    }

    private static PipeFile stored(PipeFile file, Blob contents) {
        FileFields draft = FileFields.of(file).copy();
        draft.contents = contents;
        return new PipeFile(draft);
    }
}
