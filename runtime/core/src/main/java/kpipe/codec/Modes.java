package kpipe.codec;

import kpipe.Internal;
import kpipe.KpipeException;

/** Checks and reads permission bits. Kotlin has no octal literals, so a mode may also be spelled as text. */
@Internal
public final class Modes {
    public static final int OWNER_WRITES = 0200;

    private static final String LETTERS = "rwxrwxrwx";

    private Modes() {}

    /** Returns the mode, and fails if it has bits other than the nine permissions. */
    public static int check(int mode) {
        if (mode >= 0 && mode <= 0777) return mode;
        throw new KpipeException(
                mode + " is not a set of permission bits", "modes are octal: write \"755\".toInt(8) or 0b111_101_101");
    }

    /** Reads {@code 755} or {@code rwxr-xr-x}, and fails for anything else. */
    public static int parse(String text) {
        if (text.matches("0?[0-7]{3}")) return Integer.parseInt(text, 8);
        if (!text.matches("([r-][w-][x-]){3}")) {
            throw new KpipeException("'" + text + "' is not a mode", "write it as \"755\" or \"rwxr-xr-x\"");
        }
        int mode = 0;
        for (int i = 0; i < LETTERS.length(); i++) mode = (mode << 1) | (text.charAt(i) == '-' ? 0 : 1);
        return mode;
    }
}
