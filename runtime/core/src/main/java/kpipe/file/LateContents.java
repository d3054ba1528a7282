package kpipe.file;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Contents that are fetched on first use. */
final class LateContents extends Blob {
    private final long size;
    private final Supplier<Contents> fetch;
    private volatile @Nullable Blob fetched;

    LateContents(long size, Supplier<Contents> fetch) {
        this.size = size;
        this.fetch = fetch;
    }

    @Override
    public long size() {
        Blob contents = fetched;
        return contents == null ? size : contents.size();
    }

    @Override
    public InputStream open() throws IOException {
        return contents().open();
    }

    @Override
    public byte[] array() {
        return contents().array();
    }

    @Override
    public long held() {
        Blob contents = fetched;
        return contents == null ? 0 : contents.held();
    }

    private synchronized Blob contents() {
        Blob contents = fetched;
        if (contents != null) return contents;
        contents = of(fetch.get());
        known(contents.knownDigest());
        fetched = contents;
        return contents;
    }
}
