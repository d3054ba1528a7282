package kpipe.trace;

import java.util.Set;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/**
 * What a program is about to do with a path.
 *
 * @param path absolute, in the platform's spelling; {@code .}, {@code ..} and links stand as the program wrote them
 * @param destination the new path of a {@link Kind#RENAME}, and otherwise null
 */
@Internal
public record FileAccess(
        Kind kind, String path, Set<Flag> flags, @Nullable String destination) {
    /** What is done. */
    @Internal
    public enum Kind {
        /** Opens it for reading. It may turn out to be a folder. */
        READ,
        /** Asks whether it exists, or for its type, size, mode or times. */
        PROBE,
        /** Asks where a symbolic link points. */
        READ_LINK,
        /** Reads the names in a folder. */
        LIST,
        /** Runs it as a program, or as the interpreter of a script. */
        RUN,
        /** Opens it for writing, or sets its length. */
        WRITE,
        MAKE_FOLDER,
        /** Makes a symbolic link, a hard link or a special file at the path. A hard link's source is read first. */
        MAKE_LINK,
        RENAME,
        /** Removes a file, a link or an empty folder. */
        REMOVE,
        /** Sets its mode, owner or times. */
        CHANGE_ATTRIBUTES,
        /** Makes it the working folder. */
        ENTER
    }

    /** How it is done. */
    @Internal
    public enum Flag {
        /** If the last name is a link, a read, probe, write or change of attributes does not follow it. */
        NO_FOLLOW,
        /** A write makes the file if it is missing. */
        CREATE,
        /** A write empties the file first. */
        TRUNCATE,
        APPEND,
        /** A write or a rename fails if its target exists. */
        EXCLUSIVE,
        /** A file that is opened for writing can be read too. */
        ALSO_READ,
        /** A rename swaps the two paths. */
        EXCHANGE
    }

    FileAccess(Kind kind, String path) {
        this(kind, path, Set.of(), null);
    }

    public boolean has(Flag flag) {
        return flags.contains(flag);
    }
}
