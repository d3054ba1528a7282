package kpipe.node.worker;

import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import kpipe.Internal;
import kpipe.disk.Stat;
import kpipe.file.FileKind;
import kpipe.trace.FileAccess;
import org.jspecify.annotations.Nullable;

/** What an access found, as far as can be told without reading a file. It shows whether the access would find the same. */
@Internal
public record Stamp(Aspect aspect, String path, String state) {
    /** What the access looked at. */
    public enum Aspect {
        CONTENTS,
        NAMES,
        /** Whether a file, a folder or nothing lies there. */
        KIND,
        /** The same without following a link, which counts as the link that it is. */
        ENTRY
    }

    /** Returns null if the access is a change. */
    public static @Nullable Aspect aspectOf(FileAccess access) {
        return switch (access.kind()) {
            case READ, RUN -> Aspect.CONTENTS;
            case LIST -> Aspect.NAMES;
            case READ_LINK -> Aspect.ENTRY;
            case PROBE, ENTER -> access.has(FileAccess.Flag.NO_FOLLOW) ? Aspect.ENTRY : Aspect.KIND;
            default -> null;
        };
    }

    public static Stamp take(Aspect aspect, String path) {
        return new Stamp(aspect, path, stateOf(aspect, path));
    }

    public boolean isCurrent() {
        return state.equals(stateOf(aspect, path));
    }

    private static String stateOf(Aspect aspect, String path) {
        File file = new File(path);
        if (aspect == Aspect.NAMES) {
            String[] names = file.list();
            if (names != null) Arrays.sort(names);
            return names == null ? "" : "/" + String.join("/", names);
        }
        // Most probes find nothing, and this way of asking throws no exception for that.
        if (aspect != Aspect.ENTRY && !file.isFile()) return file.isDirectory() ? FileKind.FOLDER.name() : "";
        if (aspect == Aspect.KIND) return FileKind.FILE.name();
        try {
            Stat stat = Stat.of(path, aspect == Aspect.CONTENTS);
            if (stat == null) return "";
            if (aspect == Aspect.ENTRY && stat.kind() != FileKind.LINK)
                return stat.kind().name();
            return stat.size() + " " + stat.modified() + " " + stat.changed() + " " + stat.inode();
        } catch (IOException forbidden) {
            return "?";
        }
    }
}
