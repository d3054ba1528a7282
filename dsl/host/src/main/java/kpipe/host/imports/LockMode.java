package kpipe.host.imports;

import kpipe.Internal;

/** What loading a script may do to its lock file. */
@Internal
public enum LockMode {
    /** Uses what the file pins, and adds what it lacks. */
    EXTEND,
    /** Uses what the file pins, and fails if the file would have to change. */
    FROZEN,
    /** Uses what the file pins, and fails for anything else. Entries that the script no longer uses are ignored. */
    READ_ONLY,
    /** Looks up every request afresh, and pins the results. */
    UPDATE
}
