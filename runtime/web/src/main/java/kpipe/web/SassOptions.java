package kpipe.web;

import java.util.List;
import kpipe.KpipeException;

/** How Sass compiles. Immutable: each method returns a changed copy. */
public final class SassOptions {
    final boolean compressed;
    final List<String> loadPaths;
    final boolean quietDeps;

    private SassOptions(boolean compressed, List<String> loadPaths, boolean quietDeps) {
        this.compressed = compressed;
        this.loadPaths = loadPaths;
        this.quietDeps = quietDeps;
    }

    public static SassOptions defaults() {
        return new SassOptions(false, List.of(), false);
    }

    /** {@code expanded}, which is the default, or {@code compressed}. */
    public SassOptions style(String style) {
        if (!style.matches("expanded|compressed"))
            throw new KpipeException("the style of Sass is 'expanded' or 'compressed', not '" + style + "'");
        return new SassOptions(style.equals("compressed"), loadPaths, quietDeps);
    }

    /** Folders in which to look for what a sheet loads, after its own. */
    public SassOptions loadPaths(List<String> folders) {
        return new SassOptions(compressed, List.copyOf(folders), quietDeps);
    }

    /** Silences the warnings about sheets that come from the load paths. */
    public SassOptions quietDeps(boolean quiet) {
        return new SassOptions(compressed, loadPaths, quiet);
    }
}
