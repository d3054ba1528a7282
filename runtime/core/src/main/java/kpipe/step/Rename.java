package kpipe.step;

import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** The parts of a path that {@code rename} changes. Immutable: each method returns a changed copy. */
public final class Rename {
    private final @Nullable String extension;
    private final String prefix;
    private final String suffix;
    private final @Nullable String dir;

    private Rename(@Nullable String extension, String prefix, String suffix, @Nullable String dir) {
        this.extension = extension;
        this.prefix = prefix;
        this.suffix = suffix;
        this.dir = dir;
    }

    /** Changes nothing yet. */
    public static Rename defaults() {
        return new Rename(null, "", "", null);
    }

    /** With or without its dot; an empty one removes the extension, and null keeps it. */
    public Rename extension(@Nullable String extension) {
        return new Rename(extension, prefix, suffix, dir);
    }

    public Rename prefix(String prefix) {
        return new Rename(extension, prefix, suffix, dir);
    }

    /** Goes before the extension. */
    public Rename suffix(String suffix) {
        return new Rename(extension, prefix, suffix, dir);
    }

    /** Takes the place of the folders of the relative path; null keeps them. */
    public Rename dir(@Nullable String dir) {
        return new Rename(extension, prefix, suffix, dir);
    }

    PipeFile apply(PipeFile file) {
        String ending = extension == null
                ? file.getName().substring(file.getStem().length())
                : extension.isEmpty() || extension.startsWith(".") ? extension : "." + extension;
        String name = prefix + file.getStem() + suffix + ending;
        return dir == null ? file.withName(name) : file.withRelative(dir.isEmpty() ? name : dir + "/" + name);
    }
}
