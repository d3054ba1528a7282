package kpipe.glob;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The part of a pattern between two slashes. */
final class Segment {
    private final List<Term> terms;
    private final boolean dot;
    private final boolean ignoreCase;
    private final boolean globstar;

    /**
     * Most patterns end in {@code *} or the like of {@code *.js}, and for those this ending is all that there is to
     * check.
     */
    private final @Nullable String suffix;

    private Segment(List<Term> terms, boolean globstar, boolean dot, boolean ignoreCase) {
        this.terms = terms;
        this.globstar = globstar;
        this.dot = dot;
        this.ignoreCase = ignoreCase;
        boolean starFirst = terms.get(0) instanceof Term.Star;
        if (starFirst && terms.size() == 1) suffix = "";
        else suffix = starFirst && terms.size() == 2 && terms.get(1) instanceof Term.Text plain ? plain.text() : null;
    }

    static Segment parse(String text, boolean dot, boolean ignoreCase) {
        return new Segment(NameParser.parse(text), text.equals("**"), dot, ignoreCase);
    }

    static Segment exactly(String name) {
        return new Segment(List.of(new Term.Text(name)), false, true, false);
    }

    boolean isGlobstar() {
        return globstar;
    }

    /** Returns the text of a segment with no wildcard, and null for any other. */
    @Nullable
    String text() {
        return terms.size() == 1 && terms.get(0) instanceof Term.Text plain ? plain.text() : null;
    }

    /** Returns the one name that matches, or null if several may. */
    @Nullable
    String onlyName() {
        return ignoreCase ? null : text();
    }

    boolean matches(String name) {
        if (suffix != null) {
            return (dot || name.charAt(0) != '.')
                    && name.regionMatches(ignoreCase, name.length() - suffix.length(), suffix, 0, suffix.length());
        }
        String text = text();
        if (text != null) return ignoreCase ? text.equalsIgnoreCase(name) : text.equals(name);
        return new NameMatch(name, dot, ignoreCase).matches(terms);
    }
}
