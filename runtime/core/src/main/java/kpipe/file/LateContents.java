package kpipe.file;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Contents that are fetched on first use. */
final class LateContents extends Contents {
    private final long size;
    private final Supplier<Contents> fetch;
    private volatile @Nullable Contents fetched;

    LateContents(long size, Supplier<Contents> fetch) {
        this.size = size;
        this.fetch = fetch;
    }

    @Override
    public long size() {
        Contents contents = fetched;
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
        Contents contents = fetched;
        return contents == null ? 0 : contents.held();
    }

    private synchronized Contents contents() {
        Contents contents = fetched;
        if (contents != null) return contents;
        contents = fetch.get();
        digest = contents.digest;
        fetched = contents;
        return contents;
    }
}
