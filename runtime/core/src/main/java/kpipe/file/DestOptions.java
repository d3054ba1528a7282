package kpipe.file;

import kpipe.codec.Modes;
import org.jspecify.annotations.Nullable;

/** How {@code dest} writes. Immutable: each method returns a changed copy. */
public final class DestOptions {
    private static final DestOptions DEFAULTS = new DestOptions(new DestFields());

    final DestFields fields;

    private DestOptions(DestFields fields) {
        this.fields = fields;
    }

    /** Returns the options that apply if none is set. */
    public static DestOptions defaults() {
        return DEFAULTS;
    }

    /** The exact permissions of every file; if null, its own, made writable by the owner. */
    public DestOptions mode(@Nullable Integer mode) {
        DestFields copy = fields.copy();
        copy.mode = mode == null ? null : Modes.check(mode);
        return new DestOptions(copy);
    }

    /** The permissions of the folders that the task makes, or made in an earlier run; the system's default if null. */
    public DestOptions dirMode(@Nullable Integer dirMode) {
        DestFields copy = fields.copy();
        copy.dirMode = dirMode == null ? null : Modes.check(dirMode);
        return new DestOptions(copy);
    }

    /** False leaves a file that exists as it is. */
    public DestOptions overwrite(boolean overwrite) {
        DestFields copy = fields.copy();
        copy.overwrite = overwrite;
        return new DestOptions(copy);
    }

    /** Adds to the end of a file that exists, in the order of the flow. */
    public DestOptions append(boolean append) {
        DestFields copy = fields.copy();
        copy.append = append;
        return new DestOptions(copy);
    }

    /** Gives each output the time of its source. */
    public DestOptions preserveTimes(boolean preserveTimes) {
        DestFields copy = fields.copy();
        copy.preserveTimes = preserveTimes;
        return new DestOptions(copy);
    }

    /** True means that these outputs are never removed when the task no longer writes them, as releases must not be. */
    public DestOptions keepOld(boolean keepOld) {
        DestFields copy = fields.copy();
        copy.keepOld = keepOld;
        return new DestOptions(copy);
    }

    /** Writes source maps below this folder, which starts at the destination: {@code "."} is beside the files. */
    public DestOptions sourcemaps(@Nullable String folder) {
        DestFields copy = fields.copy();
        copy.sourcemaps = folder;
        return new DestOptions(copy);
    }

    /** Puts each source map inside its file. */
    public DestOptions inlineSourcemaps(boolean inline) {
        DestFields copy = fields.copy();
        copy.inlineSourcemaps = inline;
        return new DestOptions(copy);
    }
}
