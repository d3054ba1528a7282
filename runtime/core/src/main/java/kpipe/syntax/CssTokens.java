package kpipe.syntax;

import java.util.HexFormat;
import kpipe.Internal;

/** Reads a stylesheet token by token, by the rules of CSS Syntax Level 3. It skips white space, and never fails. */
@Internal
public final class CssTokens {
    public enum Kind {
        COMMENT,
        /** With its quotes. */
        STRING,
        /** A whole {@code url(...)} that has no quotes. */
        URL,
        /** A name and the parenthesis that follows it. */
        FUNCTION,
        /** A name, number or dimension, with the {@code @} or {@code #} that starts it, if any. */
        WORD,
        /** Any other single character. */
        SIGN,
        END
    }

    private final String text;
    private Kind kind = Kind.SIGN;
    private int start;
    private int end;
    private int valueStart;
    private int valueEnd;

    public CssTokens(String text) {
        this.text = text;
    }

    /** Moves to the next token, and returns false if there is none. */
    public boolean next() {
        start = skipSpace(end);
        end = start;
        if (start == text.length()) {
            kind = Kind.END;
            return false;
        }
        char first = text.charAt(end++);
        if (first == '/' && at(end) == '*') {
            int close = text.indexOf("*/", end + 1);
            end = close < 0 ? text.length() : close + 2;
            kind = Kind.COMMENT;
        } else if (first == '"' || first == '\'') {
            string(first);
        } else if (first == '@' || first == '#' || first == '\\' || isNamePart(first)) {
            if (first == '\\') end = afterEscape(start);
            word();
        } else {
            kind = Kind.SIGN;
        }
        return true;
    }

    /** Moves to the next token that is not a comment, and returns false if there is none. */
    public boolean nextCode() {
        while (next()) if (kind != Kind.COMMENT) return true;
        return false;
    }

    public Kind kind() {
        return kind;
    }

    public int start() {
        return start;
    }

    public int end() {
        return end;
    }

    /** Where the contents of a string or URL start. Their escapes are not undone. */
    public int valueStart() {
        return valueStart;
    }

    public int valueEnd() {
        return valueEnd;
    }

    public String text() {
        return text.substring(start, end);
    }

    /** Whether the token is spelled so, in any letter case. */
    public boolean is(String spelling) {
        return end - start == spelling.length() && text.regionMatches(true, start, spelling, 0, spelling.length());
    }

    private void string(char quote) {
        valueStart = end;
        while (end < text.length() && at(end) != quote && at(end) != '\n')
            end = at(end) == '\\' ? afterEscape(end) : end + 1;
        valueEnd = end;
        if (at(end) == quote) end++;
        kind = Kind.STRING;
    }

    private void word() {
        while (isNamePart(at(end)) || at(end) == '\\') end = at(end) == '\\' ? afterEscape(end) : end + 1;
        kind = Kind.WORD;
        if (at(end) != '(' || at(start) == '@' || at(start) == '#') return;
        end++;
        kind = Kind.FUNCTION;
        int inside = skipSpace(end);
        if (!is("url(") || at(inside) == '"' || at(inside) == '\'') return;
        valueStart = inside;
        valueEnd = inside;
        for (end = inside; end < text.length() && at(end) != ')'; ) {
            boolean space = at(end) <= ' ';
            end = at(end) == '\\' ? afterEscape(end) : end + 1;
            if (!space) valueEnd = end;
        }
        end = Math.min(end + 1, text.length());
        kind = Kind.URL;
    }

    private int afterEscape(int backslash) {
        int after = backslash + 1;
        while (after <= backslash + 6 && HexFormat.isHexDigit(at(after))) after++;
        // One white space ends a hexadecimal escape, and belongs to it.
        if (after > backslash + 1 && at(after) > ' ') return after;
        return Math.min(text.startsWith("\r\n", after) ? after + 2 : after + 1, text.length());
    }

    private int skipSpace(int from) {
        int after = from;
        while (after < text.length() && text.charAt(after) <= ' ') after++;
        return after;
    }

    private char at(int index) {
        return index < text.length() ? text.charAt(index) : '\0';
    }

    private static boolean isNamePart(char c) {
        return c >= 0x80 || c == '-' || c == '_' || Character.isLetterOrDigit(c);
    }
}
