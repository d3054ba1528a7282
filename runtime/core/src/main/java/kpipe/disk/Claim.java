package kpipe.disk;

import java.util.List;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The record that a task made a file, link or folder.
 *
 * @param owner the script and the task
 * @param variant stands for the options and arguments of the run that made it
 * @param states what may lie at the path while it counts as unedited: the {@link FileState} of a file
 *     or link, or the mode that a folder was given, if any. While a file is being replaced there are two.
 * @param source the file that it was made from, from the project root; empty if it was made from several or none
 */
@Internal
public record Claim(String owner, String variant, Kind kind, List<String> states, String source) {

    /** The log stores these by name. */
    public enum Kind {
        /** A file or link that replaces whatever lies at its path. */
        FILE,
        /** A file that is written only where there is none, so that an edited one is the user's. */
        DEFAULT_FILE,
        /** A file or link that a traced program wrote. If someone edits it, the program decides what becomes of it. */
        PROGRAM_FILE,
        /** A folder that was made to hold outputs. */
        FOLDER,
        /** A folder that is an output itself, and so stays even while it is empty. */
        OUTPUT_FOLDER
    }

    boolean isFolder() {
        return kind == Kind.FOLDER || kind == Kind.OUTPUT_FOLDER;
    }

    boolean isLink() {
        return states.get(0).startsWith(FileState.LINK);
    }

    /** Stands in for {@code equals}, which a short run would spend its time linking. */
    boolean isSameAs(@Nullable Claim other) {
        return other != null
                && kind == other.kind
                && states.equals(other.states)
                && source.equals(other.source)
                && owner.equals(other.owner)
                && variant.equals(other.variant);
    }

    Claim withStates(List<String> newStates) {
        return new Claim(owner, variant, kind, newStates, source);
    }

    Claim withKind(Kind newKind) {
        return new Claim(owner, variant, newKind, states, source);
    }
}
