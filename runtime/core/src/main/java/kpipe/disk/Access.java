package kpipe.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import kpipe.Internal;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** Something that a task did with the world outside it. Paths are absolute. */
@Internal
public sealed interface Access {
    /** A question to the disk: which files do these patterns select, from this folder? */
    record Query(
            String dir,
            List<String> patterns,
            boolean dot,
            boolean ignoreCase,
            boolean followLinks,
            boolean directories,
            boolean contents) {

        /** Written out, since a record's own take a short run's time to link. */
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Query query && parts().equals(query.parts());
        }

        @Override
        public int hashCode() {
            return patterns.hashCode();
        }

        private List<Object> parts() {
            return List.of(dir, patterns, dot, ignoreCase, followLinks, directories, contents);
        }
    }

    /** The answer to a query, found by looking into these folders. The links are those of the files that were followed. */
    record Listed(Query query, Map<String, Stat> files, Set<String> folders, Set<String> links, boolean hasMetLink)
            implements Access {
        /** Returns the listing in which {@code src} found the file; null if a step made it. */
        public static @Nullable Listed of(PipeFile file) {
            return (Listed) FileFields.of(file).listing;
        }
    }

    /**
     * A file was read, or found missing.
     *
     * @param byTool whether another program read it, at some time between {@code since}, in milliseconds, and now
     */
    record Read(String path, @Nullable Stat stat, long since, boolean byTool) implements Access {}

    /**
     * A tool looked at what kind of entry lies at a path, and followed no link there.
     *
     * @param state as {@link Probes#stateOf} spells it
     * @param isUnsure whether the entry may have been made after the tool looked
     */
    record Probe(String path, String state, boolean isUnsure) implements Access {}

    /** What a tool did cannot be told for sure, for a reason that completes the words "it will run again, since". */
    record Doubt(String reason) implements Access {}

    /** What a traced program found. */
    record Uses(List<Use> uses) implements Access {}

    /**
     * A traced program has changed a path that is no output, so its work can be neither repeated nor undone.
     *
     * @param reason completes the words "it will run again, since"
     */
    record Effect(String path, String reason) implements Access {}

    /** A traced program has replaced or removed a file that its task had written before. */
    record Superseded(String path) implements Access {}

    /**
     * A program has ended in a cached task.
     *
     * @param how completes the words "the task", and says how the program was traced
     * @param gap why some of its files went unseen; empty if none did
     */
    record Ran(String program, String how, String gap) implements Access {}

    /** What a program has printed. For the two standard streams, each character stands for one byte. */
    record Printed(Channel channel, String text) implements Access {
        /** Where the text went. Records store the name. */
        public enum Channel {
            OUT,
            ERR,
            LOG
        }

        public Printed(String text, boolean isError) {
            this(isError ? Channel.ERR : Channel.OUT, new String(text.getBytes(UTF_8), StandardCharsets.ISO_8859_1));
        }
    }

    /** From now on, these files are neither inputs nor outputs of the task. */
    record Untracked(String dir, List<String> patterns) implements Access {}

    /** A name that ends in {@code *} stands for all the variables that start so. */
    record Variable(String name) implements Access {}

    /** A program is about to start. It was looked for from a folder, with kpipe's PATH unless another is given. */
    record Program(String name, String dir, @Nullable String searchPath) implements Access {}

    /** The files that the task's programs write. */
    record Declared(Query outputs) implements Access {}

    record Deleting(String dir, List<String> patterns, boolean dot, boolean force) implements Access {}

    /** This path is about to be replaced or removed. */
    record Changing(String path) implements Access {}

    record Removed(String path) implements Access {}

    /** The task writes below this folder. */
    record Destination(String folder) implements Access {}

    /** For a watcher: the task answers for what now lies at this path. */
    record Owned(String path, Stat stat) implements Access {}

    /** The path now holds this file, folder or link. If that was there already, its state may be known. The source is
     * the file that it was made from, if there is just one. */
    record Output(
            String path,
            PipeFile file,
            @Nullable Integer dirMode,
            boolean timed,
            @Nullable Stat untouched,
            Role role,
            @Nullable String source)
            implements Access {}

    enum Mark implements Access {
        PROGRAM_ENDED,
        /** The task has named files that its programs read. */
        INPUTS_DECLARED,
        /** The task asked when a file was written. */
        TIME_READ,
        /** The task saw only the files that changed since some time. */
        PARTIAL
    }
}
