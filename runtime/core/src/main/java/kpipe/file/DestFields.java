package kpipe.file;

import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** The values of {@link DestOptions}, for the code that writes the disk. */
@Internal
public final class DestFields implements Cloneable {
    public @Nullable Integer mode;
    public @Nullable Integer dirMode;
    public boolean overwrite = true;
    public boolean append;
    public boolean preserveTimes;
    public boolean keepOld;
    public @Nullable String sourcemaps;
    public boolean inlineSourcemaps;

    DestFields() {}

    /** Returns the options' own values, which the caller must not change. */
    public static DestFields of(DestOptions options) {
        return options.fields;
    }

    DestFields copy() {
        try {
            return (DestFields) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
