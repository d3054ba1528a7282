package kpipe.file;

import java.nio.charset.Charset;
import java.util.List;
import kpipe.glob.SlashPath;
import kpipe.sourcemap.SourceMap;
import org.jspecify.annotations.Nullable;

/** The fields of a {@link PipeFile}. Each change fills in a fresh copy, which nothing alters once it is wrapped. */
final class Draft implements Cloneable {
    /** The project root, from which messages spell paths. */
    final String root;

    /** These three change only together, by {@link #move}. Copies share the location, which is costly to work out. */
    String base;

    String relative;
    String location;
    Stat.Kind kind = Stat.Kind.FILE;
    int mode = 0644;
    long modified;
    long unreadSize;

    @Nullable
    Contents contents;

    @Nullable
    Charset charset;

    @Nullable
    String linkTarget;

    boolean stream;
    List<String> earlierPaths = List.of();
    Attributes attributes = Attributes.NONE;

    @Nullable
    SourceMap sourceMap;

    /** The contents changed under a source map, and nobody has been told yet. */
    boolean lostMap;

    @Nullable
    Place place;

    /** The door that found the file, and the listing in which it did. */
    @Nullable
    Disk disk;

    Access.@Nullable Listed listing;

    Draft(String root, String base, String relative) {
        this(root, base, relative, SlashPath.resolve(base, relative));
    }

    Draft(String root, String base, String relative, String location) {
        this.root = root;
        this.base = base;
        this.relative = relative;
        this.location = location;
    }

    void move(String newBase, String newRelative, String newLocation) {
        base = newBase;
        relative = newRelative;
        location = newLocation;
    }

    Draft copy() {
        try {
            return (Draft) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
