package kpipe.disk;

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
    record Listed(Query query, Map<String, Stat> files, Set<String> folders, Set<String> links) implements Access {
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
        /** The task asked when a file was written. */
        TIME_READ,
        /** The task saw only the files that changed since some time. */
        PARTIAL
    }
}
