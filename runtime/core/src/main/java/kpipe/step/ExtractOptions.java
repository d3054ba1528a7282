package kpipe.step;

/** How much one archive may hold. Immutable: each method returns a changed copy. */
public final class ExtractOptions {
    private static final ExtractOptions DEFAULTS = new ExtractOptions(4_000_000_000L, 200_000);

    final long maxBytes;
    final int maxEntries;

    private ExtractOptions(long maxBytes, int maxEntries) {
        this.maxBytes = maxBytes;
        this.maxEntries = maxEntries;
    }

    /** 4 GB, once expanded, and 200,000 entries. */
    public static ExtractOptions defaults() {
        return DEFAULTS;
    }

    public ExtractOptions maxBytes(long maxBytes) {
        return new ExtractOptions(maxBytes, maxEntries);
    }

    public ExtractOptions maxEntries(int maxEntries) {
        return new ExtractOptions(maxBytes, maxEntries);
    }
}
