package kpipe.file;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import kpipe.Internal;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Where files wait in any number. Past a few megabytes, contents that are in memory go to one scratch file. */
@Internal
public final class SpillBuffer implements AutoCloseable {
    private static final long BUDGET = 4 << 20;

    private final @Nullable Disk disk;
    private long held;
    private long spilled;
    private String path = "";
    private @Nullable OutputStream out;

    /** Without a disk, everything stays in memory. */
    public SpillBuffer(@Nullable Disk disk) {
        this.disk = disk;
    }

    /** A copy of a waiting file, whose contents can be loaded without staying on the shelf. */
    public static PipeFile take(PipeFile file) {
        return file.hasContents() ? stored(file, file.contents().unloaded()) : file;
    }

    /** The same file, fit to wait. */
    public synchronized PipeFile put(PipeFile file) {
        long byteCount = file.hasContents() ? file.contents().held() : 0;
        held += byteCount;
        if (byteCount == 0 || held <= BUDGET || disk == null) return file;
        try {
            if (out == null) {
                path = disk.scratch().newPath();
                out = new FileOutputStream(path);
            }
            file.contents().writeTo(out);
        } catch (IOException e) {
            throw Failures.cannot("set aside", file.origin(), e);
        }
        Contents slice = Contents.slice(path, spilled, file.getSize());
        slice.digest = file.contents().digest;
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

    private static PipeFile stored(PipeFile file, Contents contents) {
        Draft draft = file.fields().copy();
        draft.contents = contents;
        return new PipeFile(draft);
    }
}
