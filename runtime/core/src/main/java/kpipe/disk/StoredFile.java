package kpipe.disk;

import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import kpipe.file.Blob;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * A file on the disk as a flow found it. Contents load late, so before the task replaces the file it is set aside,
 * and the flow still reads what was there when it started.
 */
final class StoredFile {
    private final Disk disk;
    private final String path;
    private final long size;
    private String location;
    private boolean loaded;

    /** The file that an earlier flow of the task found at the same path. */
    @Nullable
    StoredFile earlier;

    StoredFile(Disk disk, String path, long size) {
        this.disk = disk;
        this.path = path;
        this.location = path;
        this.size = size;
    }

    long size() {
        return size;
    }

    synchronized InputStream open() {
        try {
            return new FileInputStream(location);
        } catch (IOException e) {
            throw Failures.cannot("read", disk.display(path), e);
        }
    }

    synchronized byte[] load() {
        if (size > Blob.SMALL) Failures.checkFitsInMemory(disk.display(path), size);
        OpenFiles.READERS.acquire();
        try (InputStream in = open()) {
            byte[] bytes = readAll(in);
            loaded = true;
            return bytes;
        } catch (IOException e) {
            throw Failures.cannot("read", disk.display(path), e);
        } finally {
            OpenFiles.READERS.release();
        }
    }

    /** Whether the file must be set aside before it is replaced. */
    synchronized boolean isPending() {
        return !loaded && location.equals(path);
    }

    synchronized void moveTo(String aside) {
        location = aside;
    }

    /** The size is a good guess, but the file may have changed since it was listed. */
    private byte[] readAll(InputStream in) throws IOException {
        byte[] bytes = new byte[(int) size];
        int filled = 0;
        while (filled < bytes.length) {
            // The JDK copies through a native buffer as large as the request.
            int count = in.read(bytes, filled, Math.min(bytes.length - filled, Blob.SMALL));
            if (count < 0) return Arrays.copyOf(bytes, filled);
            filled += count;
        }
        int next = in.read();
        if (next < 0) return bytes;
        ByteArrayOutputStream grown = new ByteArrayOutputStream();
        grown.write(bytes);
        grown.write(next);
        in.transferTo(grown);
        return grown.toByteArray();
    }
}
