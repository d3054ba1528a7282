package kpipe.step;

import kpipe.KpipeException;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Names the parts of a path that {@code rename} changes. It is immutable, and each method returns a changed copy. */
public final class Rename {
    private final @Nullable String name;
    private final @Nullable String extension;
    private final String prefix;
    private final String suffix;
    private final @Nullable String dir;

    private Rename(
            @Nullable String name, @Nullable String extension, String prefix, String suffix, @Nullable String dir) {
        this.name = name;
        this.extension = extension;
        this.prefix = prefix;
        this.suffix = suffix;
        this.dir = dir;
    }

    /** Returns a renaming that changes nothing yet. */
    public static Rename defaults() {
        return new Rename(null, null, "", "", null);
    }

    /** Sets the whole file name, to which the other parts then apply. Null keeps it. */
    public Rename name(@Nullable String name) {
        if (name != null && (name.isEmpty() || name.contains("/")))
            throw new KpipeException("'" + name + "' cannot be a file's name", "give the folders apart, as dir");
        return new Rename(name, extension, prefix, suffix, dir);
    }

    /** Sets the extension, with or without its dot. An empty one removes the extension, and null keeps it. */
    public Rename extension(@Nullable String extension) {
        return new Rename(name, extension, prefix, suffix, dir);
    }

    /** Sets a text to put before the name. */
    public Rename prefix(String prefix) {
        return new Rename(name, extension, prefix, suffix, dir);
    }

    /** Sets a text to put before the extension. */
    public Rename suffix(String suffix) {
        return new Rename(name, extension, prefix, suffix, dir);
    }

    /** Sets the folders that replace those of the relative path. Null keeps them. */
    public Rename dir(@Nullable String dir) {
        return new Rename(name, extension, prefix, suffix, dir);
    }

    PipeFile apply(PipeFile file) {
        PipeFile named = name == null ? file : file.withName(name);
        String ending = extension == null
                ? named.getName().substring(named.getStem().length())
                : extension.isEmpty() || extension.startsWith(".") ? extension : "." + extension;
        String whole = prefix + named.getStem() + suffix + ending;
        return dir == null ? file.withName(whole) : file.withRelative(dir.isEmpty() ? whole : dir + "/" + whole);
    }
}
