package kpipe.step;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** How much one archive may hold, and how its names are read. Immutable: each method returns a changed copy. */
public final class ExtractOptions {
    private static final ExtractOptions DEFAULTS = new ExtractOptions(4_000_000_000L, 200_000, null);

    final long maxBytes;
    final int maxEntries;
    final @Nullable Charset charset;

    private ExtractOptions(long maxBytes, int maxEntries, @Nullable Charset charset) {
        this.charset = charset;
        this.maxBytes = maxBytes;
        this.maxEntries = maxEntries;
    }

    /** 4 GB, once expanded, and 200,000 entries. */
    public static ExtractOptions defaults() {
        return DEFAULTS;
    }

    public ExtractOptions maxBytes(long maxBytes) {
        return new ExtractOptions(maxBytes, maxEntries, charset);
    }

    public ExtractOptions maxEntries(int maxEntries) {
        return new ExtractOptions(maxBytes, maxEntries, charset);
    }

    /** The encoding of the names that do not state their own. If null, it is the format's: code page 437 for a zip from DOS or Windows, and else UTF-8. */
    public ExtractOptions charset(@Nullable Charset charset) {
        return new ExtractOptions(maxBytes, maxEntries, charset);
    }
}
