package kpipe.glob;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** Expands <code>{a,b}</code> and <code>{1..3}</code>. Braces that hold neither stay as they are, escapes too. */
final class Braces {
    private final String pattern;

    /** For each opening brace, where it closes; 0 if it never does. */
    private final int[] closers;

    private Braces(String pattern) {
        this.pattern = pattern;
        this.closers = new int[pattern.length()];
        Deque<Integer> open = new ArrayDeque<>();
        for (int i = 0; i < pattern.length(); i++) {
            char c = pattern.charAt(i);
            if (c == '\\') i++;
            else if (c == '{') open.push(i);
            else if (c == '}' && !open.isEmpty()) closers[open.pop()] = i;
            if (open.size() > Limits.NESTING) throw Limits.tooDeep(pattern);
        }
    }

    static List<String> expand(String pattern) {
        return pattern.indexOf('{') < 0 ? List.of(pattern) : new Braces(pattern).expand(0, pattern.length());
    }

    private List<String> expand(int start, int end) {
        List<String> results = List.of("");
        int plainFrom = start;
        for (int i = start; i < end; i++) {
            List<String> choices = closers[i] == 0 ? null : choices(i + 1, closers[i]);
            if (choices == null) continue;
            results = product(results, pattern.substring(plainFrom, i), choices);
            i = closers[i];
            plainFrom = i + 1;
        }
        return product(results, pattern.substring(plainFrom, end), List.of(""));
    }

    private @Nullable List<String> choices(int start, int end) {
        List<String> choices = new ArrayList<>();
        int from = start;
        for (int i = start; i < end; i++) {
            if (pattern.charAt(i) == '\\') i++;
            else if (closers[i] != 0) i = closers[i];
            else if (pattern.charAt(i) == ',') {
                choices.addAll(expand(from, i));
                if (choices.size() > Limits.EXPANSIONS) throw tooMany();
                from = i + 1;
            }
        }
        if (from == start) return range(pattern.substring(start, end));
        choices.addAll(expand(from, end));
        return choices;
    }

    private @Nullable List<String> range(String body) {
        String[] parts = body.split("\\.\\.", -1);
        if (parts.length < 2 || parts.length > 3 || (parts.length == 3 && !isNumber(parts[2]))) return null;
        boolean letters = parts[0].matches("[a-zA-Z]") && parts[1].matches("[a-zA-Z]");
        if (!letters && !(isNumber(parts[0]) && isNumber(parts[1]))) return null;
        long first = letters ? parts[0].charAt(0) : number(parts[0]);
        long last = letters ? parts[1].charAt(0) : number(parts[1]);
        long stride = parts.length == 3 ? Math.max(1, Math.abs(number(parts[2]))) : 1;
        long count = Math.abs(last - first) / stride + 1;
        if (count > Limits.EXPANSIONS) throw tooMany();
        boolean padded = parts[0].matches("-?0\\d+") || parts[1].matches("-?0\\d+");
        int width = padded ? Math.max(parts[0].length(), parts[1].length()) : 0;
        List<String> values = new ArrayList<>();
        for (long i = 0; i < count; i++) {
            long value = first + i * (last < first ? -stride : stride);
            values.add(letters ? "\\" + (char) value : pad(value, width));
        }
        return values;
    }

    private static String pad(long value, int width) {
        String sign = value < 0 ? "-" : "";
        String digits = Long.toString(value).substring(sign.length());
        return sign + "0".repeat(Math.max(0, width - sign.length() - digits.length())) + digits;
    }

    private static boolean isNumber(String text) {
        return text.matches("-?\\d+");
    }

    private long number(String text) {
        if (text.length() > 18) throw tooMany();
        return Long.parseLong(text);
    }

    private List<String> product(List<String> heads, String middle, List<String> tails) {
        if ((long) heads.size() * tails.size() > Limits.EXPANSIONS) throw tooMany();
        List<String> results = new ArrayList<>();
        int length = 0;
        for (String head : heads) {
            for (String tail : tails) {
                length += head.length() + middle.length() + tail.length();
                if (length > Limits.EXPANDED_LENGTH) {
                    throw Limits.exceeded(pattern, "expands to more than " + Limits.EXPANDED_LENGTH + " characters");
                }
                results.add(head + middle + tail);
            }
        }
        return results;
    }

    private KpipeException tooMany() {
        return Limits.exceeded(pattern, "expands to more than " + Limits.EXPANSIONS + " patterns");
    }
}
