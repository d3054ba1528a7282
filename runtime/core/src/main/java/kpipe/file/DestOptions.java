package kpipe.file;

import org.jspecify.annotations.Nullable;

/** How {@code dest} writes. Immutable: each method returns a changed copy. */
public final class DestOptions implements Cloneable {
    private static final DestOptions DEFAULTS = new DestOptions();

    @Nullable
    Integer mode;

    @Nullable
    Integer dirMode;

    boolean overwrite = true;
    boolean append;
    boolean preserveTimes;
    boolean keepOld;

    @Nullable
    String sourcemaps;

    boolean inlineSourcemaps;

    private DestOptions() {}

    public static DestOptions defaults() {
        return DEFAULTS;
    }

    /** The exact permissions of every file; if null, its own, made writable by the owner. */
    public DestOptions mode(@Nullable Integer mode) {
        DestOptions copy = copy();
        copy.mode = mode == null ? null : Modes.check(mode);
        return copy;
    }

    /** The permissions of the folders that the task makes, or made in an earlier run; the system's default if null. */
    public DestOptions dirMode(@Nullable Integer dirMode) {
        DestOptions copy = copy();
        copy.dirMode = dirMode == null ? null : Modes.check(dirMode);
        return copy;
    }

    /** False leaves a file that exists as it is. */
    public DestOptions overwrite(boolean overwrite) {
        DestOptions copy = copy();
        copy.overwrite = overwrite;
        return copy;
    }

    /** Adds to the end of a file that exists, in the order of the flow. */
    public DestOptions append(boolean append) {
        DestOptions copy = copy();
        copy.append = append;
        return copy;
    }

    /** Gives each output the time of its source. */
    public DestOptions preserveTimes(boolean preserveTimes) {
        DestOptions copy = copy();
        copy.preserveTimes = preserveTimes;
        return copy;
    }

    /** True means that these outputs are never removed when the task no longer writes them, as releases must not be. */
    public DestOptions keepOld(boolean keepOld) {
        DestOptions copy = copy();
        copy.keepOld = keepOld;
        return copy;
    }

    /** Writes source maps below this folder, which starts at the destination: {@code "."} is beside the files. */
    public DestOptions sourcemaps(@Nullable String folder) {
        DestOptions copy = copy();
        copy.sourcemaps = folder;
        return copy;
    }

    /** Puts each source map inside its file. */
    public DestOptions inlineSourcemaps(boolean inline) {
        DestOptions copy = copy();
        copy.inlineSourcemaps = inline;
        return copy;
    }

    Role role() {
        return keepOld ? Role.KEPT : overwrite ? Role.OUTPUT : Role.DEFAULT;
    }

    private DestOptions copy() {
        try {
            return (DestOptions) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
