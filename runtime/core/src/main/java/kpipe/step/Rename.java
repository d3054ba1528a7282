package kpipe.step;

import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Names the parts of a path that {@code rename} changes. It is immutable, and each method returns a changed copy. */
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

    /** Returns a renaming that changes nothing yet. */
    public static Rename defaults() {
        return new Rename(null, "", "", null);
    }

    /** Sets the extension, with or without its dot. An empty one removes the extension, and null keeps it. */
    public Rename extension(@Nullable String extension) {
        return new Rename(extension, prefix, suffix, dir);
    }

    /** Sets a text to put before the name. */
    public Rename prefix(String prefix) {
        return new Rename(extension, prefix, suffix, dir);
    }

    /** Sets a text to put before the extension. */
    public Rename suffix(String suffix) {
        return new Rename(extension, prefix, suffix, dir);
    }

    /** Sets the folders that replace those of the relative path. Null keeps them. */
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
