package kpipe.disk;

import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import kpipe.Internal;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * What a traced program found at one path.
 *
 * @param path has no link in its folders, but for those on the way to the project root
 * @param stat of the entry itself, which is not followed if it is a link; null if nothing lay there
 * @param names for a listing, as {@link #namesIn} gives them, and otherwise empty
 */
@Internal
public record Use(Kind kind, String path, @Nullable Stat stat, List<String> names) {
    /** How much the program learnt. Records store the first letter. */
    @Internal
    public enum Kind {
        /** Only what kind of entry it is, and where it leads if it is a link. */
        ENTRY,
        /** A file's size and times. Its contents stand in for those, since times differ between checkouts. */
        STATUS,
        /** A file's contents. */
        CONTENTS,
        /** The names in a folder. */
        NAMES
    }

    /**
     * Returns the sorted names in a folder, without kpipe's own. A folder's name gets a slash unless it has an extension:
     * such names are nearly always those of files, and are not worth a look at the disk.
     */
    public static List<String> namesIn(String folder) {
        String[] all = new File(folder).list();
        if (all == null) return List.of();
        List<String> names = new ArrayList<>(all.length);
        for (String name : all) {
            if (name.equals(Scratch.STATE_FOLDER) || name.startsWith(Scratch.TEMPORARY_PREFIX)) continue;
            names.add(name.indexOf('.', 1) < 0 && new File(folder, name).isDirectory() ? name + "/" : name);
        }
        Collections.sort(names);
        return names;
    }

    /** Returns the path of one of the {@link #namesIn} a folder. */
    public static String child(String folder, String name) {
        return SlashPath.child(folder, name.endsWith("/") ? name.substring(0, name.length() - 1) : name);
    }
}
