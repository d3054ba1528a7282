package kpipe.trace;

import kpipe.Internal;

/**
 * How much of a program's file access a trace saw.
 *
 * @param reason a clause that says what was missed, such as "it left a process running"; empty if nothing was
 */
@Internal
public record Coverage(Level level, String reason) {
    static final Coverage COMPLETE = new Coverage(Level.COMPLETE, "");

    /** The first three are what a tracer can do by its nature. The last means that something got in its way. */
    @Internal
    public enum Level {
        /** Every access was reported. */
        COMPLETE,
        /** Node's accesses were reported, but other code ran too: a program that is not Node, or a native addon. */
        NODE_ONLY,
        /** Nothing was reported, since tracing is off or the Node tracer met no Node. */
        NONE,
        /** Accesses were missed, so nothing may be concluded from the trace. */
        INCOMPLETE
    }
}
