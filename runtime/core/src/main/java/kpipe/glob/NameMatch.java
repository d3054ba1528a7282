package kpipe.glob;

import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Matches one name against terms. It follows every way through the pattern at once, as a set of offsets, and
 * remembers what each group did from each offset; so it never backtracks, and no pattern takes exponential time.
 */
final class NameMatch {
    /** The terms that follow a group, out to the end of the name: {@code !(x)} looks ahead through them. */
    private record Rest(
            List<Term> terms, int from, @Nullable Rest outer) {}

    private final String name;
    private final boolean hidden;
    private final boolean ignoreCase;
    private final IdentityHashMap<Term.Group, @Nullable BitSet[]> remembered = new IdentityHashMap<>();

    NameMatch(String name, boolean dot, boolean ignoreCase) {
        this.name = name;
        this.hidden = !dot && name.startsWith(".");
        this.ignoreCase = ignoreCase;
    }

    boolean matches(List<Term> terms) {
        return reachesEnd(new Rest(terms, 0, null), only(0));
    }

    private boolean reachesEnd(@Nullable Rest rest, BitSet starts) {
        BitSet offsets = starts;
        for (Rest part = rest; part != null; part = part.outer()) offsets = advance(part, offsets);
        return offsets.get(name.length());
    }

    private BitSet advance(Rest part, BitSet starts) {
        BitSet offsets = starts;
        for (int i = part.from(); i < part.terms().size() && !offsets.isEmpty(); i++) {
            BitSet ends = new BitSet();
            Rest after = new Rest(part.terms(), i + 1, part.outer());
            for (int at = offsets.nextSetBit(0); at >= 0; at = offsets.nextSetBit(at + 1)) {
                step(part.terms().get(i), at, after, ends);
            }
            offsets = ends;
        }
        return offsets;
    }

    private void step(Term term, int at, Rest after, BitSet ends) {
        if (term instanceof Term.Text plain) {
            int length = plain.text().length();
            if (name.regionMatches(ignoreCase, at, plain.text(), 0, length)) ends.set(at + length);
        } else if (term instanceof Term.Group group) {
            BitSet reached = once(group, at, after);
            if (group.kind() == '*' || group.kind() == '+') reached = repeated(group, reached, after);
            if (group.kind() == '*' || group.kind() == '?') ends.set(at);
            ends.or(reached);
        } else if (at == 0 && hidden) {
            return;
        } else if (!(term instanceof Term.One one)) {
            ends.set(at, name.length() + 1);
        } else if (at < name.length()) {
            int c = name.codePointAt(at);
            if (one.among() == null || one.among().matches(c, ignoreCase)) ends.set(at + Character.charCount(c));
        }
    }

    private BitSet repeated(Term.Group group, BitSet first, Rest after) {
        BitSet reached = (BitSet) first.clone();
        for (int at = reached.nextSetBit(0); at >= 0; at = reached.nextSetBit(at + 1)) {
            reached.or(once(group, at, after));
        }
        return reached;
    }

    private BitSet once(Term.Group group, int at, Rest after) {
        @Nullable BitSet[] known = remembered.computeIfAbsent(group, unused -> new BitSet[name.length() + 1]);
        BitSet ends = known[at];
        if (ends != null) return ends;
        ends = new BitSet();
        for (List<Term> choice : group.choices()) ends.or(advance(new Rest(choice, 0, after), only(at)));
        if (group.kind() == '!') {
            boolean refused = (at == 0 && hidden) || reachesEnd(after, ends);
            ends = new BitSet();
            if (!refused) ends.set(at, name.length() + 1);
        }
        known[at] = ends;
        return ends;
    }

    private static BitSet only(int offset) {
        BitSet offsets = new BitSet();
        offsets.set(offset);
        return offsets;
    }
}
