package kpipe.node;

import java.util.Objects;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/**
 * An expression for Node to evaluate. It may stand anywhere in the arguments of a plugin or function, and may use
 * {@code require} and {@code await import()}, which start at the project's folder.
 *
 * <pre>{@code
 * Gulp.plugin("gulp-postcss", JavaScript.of("[require('autoprefixer')()]"));
 * }</pre>
 */
public final class JavaScript {
    final String code;

    private JavaScript(String code) {
        this.code = code;
    }

    /** The code is evaluated anew for each stream or call that it is given to. */
    public static JavaScript of(String code) {
        if (code.isBlank()) throw new KpipeException("javascript(...) needs an expression");
        return new JavaScript(code);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JavaScript script && code.equals(script.code);
    }

    @Override
    public int hashCode() {
        return Objects.hashCode(code);
    }

    /** Returns the code. */
    @Override
    public String toString() {
        return code;
    }
}
