package kpipe.watch;

/** Says what happened to one watched file. The path starts at the project root. */
public record Change(Kind kind, String path) {
    /** The ways in which a file can change. A rename is one removal and one addition. */
    public enum Kind {
        /** The file is new. */
        ADDED,
        /** The file was written, or only touched. */
        CHANGED,

        /** The file is gone. */
        REMOVED
    }
}
