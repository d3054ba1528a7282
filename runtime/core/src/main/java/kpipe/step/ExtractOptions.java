package kpipe.step;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Says how much one archive may hold, and how its names are read. It is immutable, and each method returns a changed
 * copy.
 */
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

    /** Returns options that allow 4 GB, once expanded, in 200,000 entries. */
    public static ExtractOptions defaults() {
        return DEFAULTS;
    }

    /** Sets how many bytes an archive may expand to. A larger one is an error. */
    public ExtractOptions maxBytes(long maxBytes) {
        return new ExtractOptions(maxBytes, maxEntries, charset);
    }

    /** Sets how many entries an archive may have. One with more is an error. */
    public ExtractOptions maxEntries(int maxEntries) {
        return new ExtractOptions(maxBytes, maxEntries, charset);
    }

    /**
     * Sets the encoding of the names that do not state their own. Null means the format's: code page 437 for a zip from
     * DOS or Windows, and else UTF-8.
     */
    public ExtractOptions charset(@Nullable Charset charset) {
        return new ExtractOptions(maxBytes, maxEntries, charset);
    }
}
