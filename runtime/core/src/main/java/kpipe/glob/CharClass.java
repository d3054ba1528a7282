package kpipe.glob;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A bracket expression such as {@code [a-z]}, {@code [!0-9]} or {@code [[:upper:]]}. */
final class CharClass {
    private static final List<String> NAMES = List.of(
            "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper",
            "word", "xdigit");

    private final List<int[]> ranges = new ArrayList<>();
    private final List<Pattern> named = new ArrayList<>();
    private final boolean negated;
    private int end;

    private CharClass(boolean negated) {
        this.negated = negated;
    }

    /**
     * Reads the class that opens at {@code start}. It returns null if the class never closes, which makes the bracket
     * plain text.
     */
    static @Nullable CharClass parse(String text, int start) {
        CharClass result = new CharClass(text.startsWith("!", start + 1) || text.startsWith("^", start + 1));
        int first = start + (result.negated ? 2 : 1);
        if (text.indexOf(']', first) < 0) return null;
        result.end = first;
        while (result.end < text.length()) {
            if (text.charAt(result.end) == ']' && result.end > first) {
                result.end++;
                return result;
            }
            if (!result.readNamed(text)) result.readRange(text);
        }
        return null;
    }

    /** Returns the index just past the closing bracket. */
    int end() {
        return end;
    }

    /** Returns the one character that a class such as {@code [*]} stands for, or -1 if it stands for several. */
    int single() {
        boolean one = !negated && named.isEmpty() && ranges.size() == 1 && ranges.get(0)[0] == ranges.get(0)[1];
        return one ? ranges.get(0)[0] : -1;
    }

    boolean matches(int c, boolean ignoreCase) {
        boolean listed =
                lists(c) || (ignoreCase && (lists(Character.toLowerCase(c)) || lists(Character.toUpperCase(c))));
        return listed != negated;
    }

    private boolean lists(int c) {
        for (int[] range : ranges) if (range[0] <= c && c <= range[1]) return true;
        for (Pattern kind : named) if (kind.matcher(Character.toString(c)).matches()) return true;
        return false;
    }

    private boolean readNamed(String text) {
        if (!text.startsWith("[:", end)) return false;
        for (String name : NAMES) {
            if (!text.startsWith(name + ":]", end + 2)) continue;
            named.add(Pattern.compile(
                    name.equals("word") ? "\\w" : "\\p{Is" + name + "}", Pattern.UNICODE_CHARACTER_CLASS));
            end += name.length() + 4;
            return true;
        }
        return false;
    }

    private void readRange(String text) {
        int low = readChar(text);
        int high = low;
        if (text.startsWith("-", end) && end + 1 < text.length() && text.charAt(end + 1) != ']') {
            end++;
            high = readChar(text);
        }
        ranges.add(new int[] {low, high});
    }

    private int readChar(String text) {
        if (text.charAt(end) == '\\' && end + 1 < text.length()) end++;
        int c = text.codePointAt(end);
        end += Character.charCount(c);
        return c;
    }
}
