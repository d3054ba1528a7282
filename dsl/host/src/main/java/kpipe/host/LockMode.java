package kpipe.host;

import kpipe.Internal;

/** What loading a script may do to its lock file. */
@Internal
public enum LockMode {
    /** Obey what it pins, and add what it lacks. */
    EXTEND,
    /** Fail if it would have to change. */
    FROZEN,
    /** Use only what it pins, and never mind what else it lists. */
    READ_ONLY,
    /** Look everything up afresh. */
    UPDATE
}
