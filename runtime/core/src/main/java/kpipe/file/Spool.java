package kpipe.file;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import kpipe.Internal;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Collects new contents of any size: in memory while they are small, then in a scratch file that the run removes. */
public final class Spool extends OutputStream {
    private final @Nullable Disk disk;
    private OutputStream out = new ByteArrayOutputStream();
    private @Nullable String path;
    private long size;

    Spool(@Nullable Disk disk) {
        this.disk = disk;
    }

    /** For use outside a task, where there is no scratch folder. */
    @Internal
    public static Spool inMemory() {
        return new Spool(null);
    }

    @Override
    public void write(int b) throws IOException {
        makeRoom(1);
        out.write(b);
    }

    @Override
    public void write(byte[] bytes, int offset, int byteCount) throws IOException {
        makeRoom(byteCount);
        out.write(bytes, offset, byteCount);
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    /** Closes the spool and returns what was written. */
    public Contents finish() throws IOException {
        close();
        if (path == null || disk == null) return Contents.wrap(((ByteArrayOutputStream) out).toByteArray());
        return new DiskContents(new StoredFile(disk, path, size));
    }

    private void makeRoom(int byteCount) throws IOException {
        size += byteCount;
        if (size <= Contents.SMALL) return;
        Failures.stopIfCancelled();
        if (path != null || disk == null) return;
        ByteArrayOutputStream start = (ByteArrayOutputStream) out;
        path = disk.scratch().newPath();
        out = new BufferedOutputStream(new FileOutputStream(path), 1 << 16);
        start.writeTo(out);
    }
}
