package kpipe.message;

import kpipe.Internal;

/** Formats a message together with the line of source that it is about, and a caret under the column. */
@Internal
public final class Excerpt {
    private static final int REACH = 80;

    private Excerpt() {}

    /** Returns the message with the first line of {@code code} below it. The line starts at 1, and the column at 0. */
    public static String of(String file, int line, int column, String code, String message) {
        String text = code.lines().findFirst().orElse("");
        int caret = Math.min(column, text.length());
        int from = Math.max(0, caret - REACH);
        String gutter = " ".repeat(String.valueOf(line).length());
        return file + ":" + line + ":" + (column + 1) + ": " + message
                + "\n" + line + " | " + text.substring(from, Math.min(text.length(), caret + REACH))
                + "\n" + gutter + " | " + text.substring(from, caret).replaceAll("[^\t]", " ") + "^";
    }
}
