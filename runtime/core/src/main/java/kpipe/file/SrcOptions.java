package kpipe.file;

import java.nio.charset.Charset;
import java.time.Instant;
import java.util.List;
import kpipe.Internal;
import kpipe.glob.GlobList;
import org.jspecify.annotations.Nullable;

/** How {@code src} selects and reads. Immutable: each method returns a changed copy. */
public final class SrcOptions implements Cloneable {
    private static final SrcOptions DEFAULTS = new SrcOptions();

    @Nullable
    String base;

    @Nullable
    Charset charset;

    boolean dot;
    boolean allowEmpty;
    boolean read = true;
    boolean buffer = true;
    boolean followLinks = true;
    boolean directories;
    boolean ignoreCase;

    @Nullable
    Instant since;

    private boolean sourcemaps;

    private SrcOptions() {}

    public static SrcOptions defaults() {
        return DEFAULTS;
    }

    /** The folder that relative paths start from, in place of each pattern's fixed prefix. */
    public SrcOptions base(@Nullable String base) {
        SrcOptions copy = copy();
        copy.base = base;
        return copy;
    }

    /** The encoding of text that has no byte-order mark; UTF-8 if null. */
    public SrcOptions charset(@Nullable Charset charset) {
        SrcOptions copy = copy();
        copy.charset = charset;
        return copy;
    }

    /** Lets wildcards match names that start with a dot. */
    public SrcOptions dot(boolean dot) {
        SrcOptions copy = copy();
        copy.dot = dot;
        return copy;
    }

    /** Accepts a missing file, and a pattern that matches nothing, in silence. */
    public SrcOptions allowEmpty(boolean allowEmpty) {
        SrcOptions copy = copy();
        copy.allowEmpty = allowEmpty;
        return copy;
    }

    /** False gives files without contents. */
    public SrcOptions read(boolean read) {
        SrcOptions copy = copy();
        copy.read = read;
        return copy;
    }

    /** False gives contents only as a stream. */
    public SrcOptions buffer(boolean buffer) {
        SrcOptions copy = copy();
        copy.buffer = buffer;
        return copy;
    }

    /** False gives each link as itself, which {@code dest} makes again. */
    public SrcOptions followLinks(boolean followLinks) {
        SrcOptions copy = copy();
        copy.followLinks = followLinks;
        return copy;
    }

    /** Gives the folders that match too. */
    public SrcOptions directories(boolean directories) {
        SrcOptions copy = copy();
        copy.directories = directories;
        return copy;
    }

    public SrcOptions ignoreCase(boolean ignoreCase) {
        SrcOptions copy = copy();
        copy.ignoreCase = ignoreCase;
        return copy;
    }

    /** Gives only the files that were written or moved in after this time; all of them if null. */
    public SrcOptions since(@Nullable Instant since) {
        SrcOptions copy = copy();
        copy.since = since;
        return copy;
    }

    /** Loads the map that each text file holds or links to, or starts one. */
    public SrcOptions sourcemaps(boolean sourcemaps) {
        SrcOptions copy = copy();
        copy.sourcemaps = sourcemaps;
        return copy;
    }

    /** Patterns for the files of a flow, read as these options say. */
    @Internal
    public GlobList onFlow(List<String> patterns, String root) {
        return GlobList.onFlow(patterns, root, dot, ignoreCase);
    }

    @Internal
    public boolean loadsMaps() {
        return sourcemaps;
    }

    private SrcOptions copy() {
        try {
            return (SrcOptions) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
