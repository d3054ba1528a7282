package kpipe.disk;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import kpipe.file.Blob;
import org.jspecify.annotations.Nullable;

/** Contents that stay on the disk until something asks for them whole. */
final class DiskContents extends Blob {
    private final StoredFile file;
    private volatile byte @Nullable [] loaded;

    DiskContents(StoredFile file) {
        this.file = file;
    }

    DiskContents(StoredFile file, @Nullable String digest) {
        this(file);
        known(digest);
    }

    @Override
    protected Blob unloaded() {
        return file.isPending() || loaded == null ? new DiskContents(file, knownDigest()) : this;
    }

    @Override
    public long size() {
        byte[] bytes = loaded;
        return bytes != null ? bytes.length : file.size();
    }

    @Override
    public InputStream open() {
        byte[] bytes = loaded;
        return bytes != null ? new ByteArrayInputStream(bytes) : file.open();
    }

    @Override
    public synchronized byte[] array() {
        byte[] bytes = loaded;
        if (bytes == null) {
            bytes = file.load();
            loaded = bytes;
        }
        return bytes;
    }

    @Override
    public long held() {
        byte[] bytes = loaded;
        return bytes == null ? 0 : bytes.length;
    }
}
