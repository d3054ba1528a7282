package kpipe.web;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of {@link Web#rev(RevOptions)}. An instance is immutable: each method returns a changed copy. */
public final class RevOptions {
    final @Nullable String manifest;
    final List<String> keep;
    final String publicPath;

    private RevOptions(@Nullable String manifest, List<String> keep, String publicPath) {
        this.manifest = manifest;
        this.keep = keep;
        this.publicPath = publicPath;
    }

    /** Returns the options with {@code manifest.json} as the manifest, no patterns to keep, and {@code /} as the path. */
    public static RevOptions defaults() {
        return new RevOptions("manifest.json", List.of(), "/");
    }

    /** Sets the relative path of the file that maps old paths to new ones. Null sets none. Tasks may share one. */
    public RevOptions manifest(@Nullable String path) {
        return new RevOptions(path, keep, publicPath);
    }

    /** Sets the patterns of further files that keep their names. */
    public RevOptions keep(List<String> patterns) {
        return new RevOptions(manifest, List.copyOf(patterns), publicPath);
    }

    /** Sets where the files are served: a path such as {@code /blog/}, or a whole URL. References to there are rewritten. */
    public RevOptions publicPath(String url) {
        return new RevOptions(manifest, keep, url);
    }
}
