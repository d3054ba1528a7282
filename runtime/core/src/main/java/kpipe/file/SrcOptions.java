package kpipe.file;

import java.nio.charset.Charset;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How {@code src} selects and reads. Immutable: each method returns a changed copy. */
public final class SrcOptions {
    private static final SrcOptions DEFAULTS = new SrcOptions(new SrcFields());

    final SrcFields fields;

    private SrcOptions(SrcFields fields) {
        this.fields = fields;
    }

    /** Returns the options that apply if none is set. */
    public static SrcOptions defaults() {
        return DEFAULTS;
    }

    /** The folder that relative paths start from, in place of each pattern's fixed prefix. */
    public SrcOptions base(@Nullable String base) {
        SrcFields copy = fields.copy();
        copy.base = base;
        return new SrcOptions(copy);
    }

    /** The encoding of text that has no byte-order mark; UTF-8 if null. */
    public SrcOptions charset(@Nullable Charset charset) {
        SrcFields copy = fields.copy();
        copy.charset = charset;
        return new SrcOptions(copy);
    }

    /** Lets wildcards match names that start with a dot. */
    public SrcOptions dot(boolean dot) {
        SrcFields copy = fields.copy();
        copy.dot = dot;
        return new SrcOptions(copy);
    }

    /** Accepts a missing file, and a pattern that matches nothing, in silence. */
    public SrcOptions allowEmpty(boolean allowEmpty) {
        SrcFields copy = fields.copy();
        copy.allowEmpty = allowEmpty;
        return new SrcOptions(copy);
    }

    /** False gives files without contents. */
    public SrcOptions read(boolean read) {
        SrcFields copy = fields.copy();
        copy.read = read;
        return new SrcOptions(copy);
    }

    /** False gives contents only as a stream. */
    public SrcOptions buffer(boolean buffer) {
        SrcFields copy = fields.copy();
        copy.buffer = buffer;
        return new SrcOptions(copy);
    }

    /** False gives each link as itself, which {@code dest} makes again. */
    public SrcOptions followLinks(boolean followLinks) {
        SrcFields copy = fields.copy();
        copy.followLinks = followLinks;
        return new SrcOptions(copy);
    }

    /** Gives the folders that match too. */
    public SrcOptions directories(boolean directories) {
        SrcFields copy = fields.copy();
        copy.directories = directories;
        return new SrcOptions(copy);
    }

    public SrcOptions ignoreCase(boolean ignoreCase) {
        SrcFields copy = fields.copy();
        copy.ignoreCase = ignoreCase;
        return new SrcOptions(copy);
    }

    /** Gives only the files that were written or moved in after this time; all of them if null. */
    public SrcOptions since(@Nullable Instant since) {
        SrcFields copy = fields.copy();
        copy.since = since;
        return new SrcOptions(copy);
    }

    /** Loads the map that each text file holds or links to, or starts one. */
    public SrcOptions sourcemaps(boolean sourcemaps) {
        SrcFields copy = fields.copy();
        copy.sourcemaps = sourcemaps;
        return new SrcOptions(copy);
    }
}
