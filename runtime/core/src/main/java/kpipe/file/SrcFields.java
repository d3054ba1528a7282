package kpipe.file;

import java.nio.charset.Charset;
import java.time.Instant;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** The values of {@link SrcOptions}, for the code that reads the disk. */
@Internal
public final class SrcFields implements Cloneable {
    public @Nullable String base;
    public @Nullable Charset charset;
    public boolean dot;
    public boolean allowEmpty;
    public boolean read = true;
    public boolean buffer = true;
    public boolean followLinks = true;
    public boolean directories;
    public boolean ignoreCase;
    public @Nullable Instant since;
    public boolean sourcemaps;

    SrcFields() {}

    /** Returns the options' own values, which the caller must not change. */
    public static SrcFields of(SrcOptions options) {
        return options.fields;
    }

    SrcFields copy() {
        try {
            return (SrcFields) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
