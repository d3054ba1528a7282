package kpipe.glob;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import kpipe.Internal;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** Patterns in order, where a leading {@code !} excludes and the last one that matches decides. */
@Internal
public final class GlobList {
    public record Rule(Glob glob, boolean excludes) {}

    /** Files arrive folder by folder, so remembering the last one spares almost all the work. */
    private record Position(String folder, List<Cursor> cursors) {}

    private final List<Rule> rules;
    private final boolean startsFromEverything;
    private volatile @Nullable Position last;

    private GlobList(List<Rule> rules) {
        this.rules = List.copyOf(rules);
        boolean onlyExclusions = true;
        for (Rule rule : rules) onlyExclusions &= rule.excludes();
        this.startsFromEverything = onlyExclusions;
    }

    /** For selecting from the disk. A pattern that names an existing file means that file. */
    public static GlobList onDisk(
            List<String> patterns, String root, boolean dot, boolean ignoreCase, Predicate<String> exists) {
        List<Rule> rules = new ArrayList<>();
        for (String pattern : patterns) {
            boolean excludes = isExclusion(pattern);
            String text = excludes ? pattern.substring(1) : pattern;
            Glob glob = Glob.parse(text, root, dot || excludes, ignoreCase);
            String spelled = SlashPath.resolve(root, text);
            boolean exact = !spelled.equals(glob.literal()) && exists.test(spelled);
            rules.add(new Rule(exact ? Glob.exactly(text, root) : glob, excludes));
        }
        GlobList list = new GlobList(rules);
        if (list.startsFromEverything) {
            throw new KpipeException("no pattern in " + patterns + " selects anything", "put one such as \"**\" first");
        }
        return list;
    }

    /** For files in a flow. A pattern with no slash is matched against names; each also matches its own spelling. */
    public static GlobList onFlow(List<String> patterns, String root, boolean dot, boolean ignoreCase) {
        List<Rule> rules = new ArrayList<>();
        for (String pattern : patterns) {
            boolean excludes = isExclusion(pattern);
            String text = excludes ? pattern.substring(1) : pattern;
            Glob glob = Glob.parse(text, root, dot || excludes, ignoreCase);
            if (text.contains("/")) {
                rules.add(new Rule(glob, excludes));
                if (glob.literal() == null) rules.add(new Rule(Glob.exactly(text, root), excludes));
            } else {
                rules.add(new Rule(Glob.byName(text, root, dot || excludes, ignoreCase), excludes));
            }
        }
        return new GlobList(rules);
    }

    public static boolean isExclusion(String pattern) {
        return pattern.startsWith("!") && !pattern.startsWith("!(");
    }

    public List<Rule> rules() {
        return rules;
    }

    /** Whether the list selects this absolute path. */
    public boolean matches(String path, boolean isFolder) {
        List<Cursor> cursors = cursorsAt(SlashPath.parent(path));
        String name = SlashPath.name(path);
        if (name.isEmpty()) return false;
        for (int i = rules.size() - 1; i >= 0; i--) {
            boolean excludes = rules.get(i).excludes();
            if (excludes
                    ? cursors.get(i).covers(name, isFolder)
                    : cursors.get(i).matches(name, isFolder)) return !excludes;
        }
        return startsFromEverything;
    }

    private List<Cursor> cursorsAt(String folder) {
        Position position = last;
        if (position == null || !position.folder().equals(folder)) {
            List<Cursor> cursors = new ArrayList<>();
            for (Rule rule : rules) cursors.add(rule.glob().cursorAt(folder));
            position = new Position(folder, cursors);
            last = position;
        }
        return position.cursors();
    }
}
