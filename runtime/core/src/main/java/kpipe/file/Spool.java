package kpipe.file;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Collects new contents of any size: in memory while they are small, then in a scratch file that the run removes. */
public final class Spool extends OutputStream {
    private final @Nullable Overflow overflow;
    private OutputStream out = new ByteArrayOutputStream();
    private @Nullable String path;
    private long size;

    Spool(@Nullable Overflow overflow) {
        this.overflow = overflow;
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
        if (path == null) return Blob.wrap(((ByteArrayOutputStream) out).toByteArray());
        return Blob.slice(path, 0, size);
    }

    private void makeRoom(int byteCount) throws IOException {
        size += byteCount;
        if (size <= Blob.SMALL) return;
        Failures.stopIfCancelled();
        if (path != null || overflow == null) return;
        ByteArrayOutputStream start = (ByteArrayOutputStream) out;
        path = overflow.newPath();
        out = new BufferedOutputStream(new FileOutputStream(path), 1 << 16);
        start.writeTo(out);
    }
}
