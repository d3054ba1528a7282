package kpipe.glob;

import kpipe.KpipeException;

/** The bounds on a pattern. Within them, matching takes polynomial time. */
final class Limits {
    static final int LENGTH = 4096;
    static final int NESTING = 16;
    static final int EXPANSIONS = 10_000;
    static final int EXPANDED_LENGTH = 1_000_000;
    static final int GROUPS_IN_A_NAME = 64;

    private Limits() {}

    static KpipeException exceeded(String pattern, String what) {
        String shown = pattern.length() > 60 ? pattern.substring(0, 60) + "..." : pattern;
        return new KpipeException("the pattern '" + shown + "' " + what);
    }

    static KpipeException tooDeep(String pattern) {
        return exceeded(pattern, "nests more than " + NESTING + " levels deep");
    }
}
