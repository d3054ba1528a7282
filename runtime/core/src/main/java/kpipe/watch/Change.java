package kpipe.watch;

/** What happened to one watched file. The path starts at the project root. */
public record Change(Kind kind, String path) {
    public enum Kind {
        ADDED,
        /** It was written, or only touched. */
        CHANGED,
        REMOVED
    }
}
