package kpipe.file;

import kpipe.Internal;

/** The values of {@link DeleteOptions}, for the code that removes files. */
@Internal
public record DeleteFields(boolean dot, boolean force) {
    public static DeleteFields of(DeleteOptions options) {
        return new DeleteFields(options.dot, options.force);
    }
}
