package kpipe.glob;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the pattern for one name into terms. An opener that never closes is plain text. */
final class NameParser {
    private final String text;

    /** For each parenthesis that opens a group, where it closes; 0 elsewhere. */
    private final int[] closers;

    private int position;

    private NameParser(String text) {
        this.text = text;
        this.closers = new int[text.length() + 1];
        Deque<Integer> open = new ArrayDeque<>();
        int groups = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            CharClass bracket = c == '[' ? CharClass.parse(text, i) : null;
            if (c == '\\') i++;
            else if (bracket != null) i = bracket.end() - 1;
            else if (c == ')' && !open.isEmpty()) closers[open.pop()] = i;
            else if ("@?+*!".indexOf(c) >= 0 && text.startsWith("(", i + 1)) {
                open.push(++i);
                if (open.size() > Limits.NESTING) throw Limits.tooDeep(text);
                if (++groups > Limits.GROUPS_IN_A_NAME) {
                    throw Limits.exceeded(text, "has more than " + Limits.GROUPS_IN_A_NAME + " groups in one name");
                }
            }
        }
    }

    static List<Term> parse(String text) {
        return new NameParser(text).sequence(text.length(), false);
    }

    private List<Term> sequence(int end, boolean inGroup) {
        List<Term> terms = new ArrayList<>();
        StringBuilder plain = new StringBuilder();
        while (position < end && !(inGroup && text.charAt(position) == '|')) {
            Term term = next(plain);
            if (term == null) continue;
            flush(plain, terms);
            boolean repeated =
                    term instanceof Term.Star && !terms.isEmpty() && terms.get(terms.size() - 1) instanceof Term.Star;
            if (!repeated) terms.add(term);
        }
        flush(plain, terms);
        return terms;
    }

    /** Reads one wildcard, or adds one character to the plain text and returns null. */
    private @Nullable Term next(StringBuilder plain) {
        char c = text.charAt(position++);
        if (closers[position] != 0) return group(c, closers[position]);
        if (c == '*') return new Term.Star();
        if (c == '?') return new Term.One(null);
        CharClass bracket = c == '[' ? CharClass.parse(text, position - 1) : null;
        if (bracket == null) {
            plain.append(c == '\\' && position < text.length() ? text.charAt(position++) : c);
            return null;
        }
        position = bracket.end();
        if (bracket.single() < 0) return new Term.One(bracket);
        plain.appendCodePoint(bracket.single());
        return null;
    }

    private Term group(char kind, int end) {
        List<List<Term>> choices = new ArrayList<>();
        while (position < end) {
            position++;
            choices.add(sequence(end, true));
        }
        position = end + 1;
        return new Term.Group(kind, choices);
    }

    private static void flush(StringBuilder plain, List<Term> terms) {
        if (plain.length() > 0) terms.add(new Term.Text(plain.toString()));
        plain.setLength(0);
    }
}
