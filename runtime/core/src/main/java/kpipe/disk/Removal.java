package kpipe.disk;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import kpipe.KpipeException;
import kpipe.file.DeleteFields;
import kpipe.file.FileKind;
import kpipe.glob.Cursor;
import kpipe.glob.Glob;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;

/** One {@code delete}. It decides on everything first, so that a refusal leaves everything in place. */
final class Removal {
    private final Disk disk;
    private final DeleteFields options;
    private final List<GlobList.Rule> rules;

    /** Children come before their folder. */
    private final Map<String, Stat> doomed = new LinkedHashMap<>();

    private final Predicate<String> spared;

    Removal(Disk disk, List<String> patterns, DeleteFields options, Predicate<String> spared) {
        this.spared = spared;
        this.disk = disk;
        this.options = options;
        this.rules = disk.globs(patterns, options.dot(), false).rules();
    }

    Map<String, Stat> decide() {
        for (GlobList.Rule rule : rules) {
            if (rule.excludes()) continue;
            String literal = rule.glob().literal();
            if (literal != null) refuseIfProtected(literal);
            String start = rule.glob().start();
            refuseIfThroughLink(start, rule.glob());
            List<Cursor> cursors = new ArrayList<>();
            for (GlobList.Rule each : rules) cursors.add(each.glob().cursorAt(start));
            visit(start, cursors, rule.glob().cursorAt(start), false);
        }
        return doomed;
    }

    /** Returns whether everything in the folder goes. */
    private boolean visit(String folder, List<Cursor> cursors, Cursor own, boolean whole) {
        Failures.stopIfCancelled();
        boolean emptied = true;
        Set<String> named = whole ? null : own.onlyNames();
        for (String name : named != null ? named : disk.list(folder)) {
            String path = SlashPath.child(folder, name);
            Stat stat = disk.stat(path, false);
            if (stat == null) continue;
            boolean goes = (whole || own.matches(name, stat.isFolder())) && !isExcluded(cursors, name, stat.isFolder());
            // The run's own scratch files lie in the state folder, so only its name removes it.
            if (named == null && !whole && name.equals(Scratch.STATE_FOLDER)) continue;
            if (goes) refuseIfProtected(path);
            if (stat.isFolder()) {
                Cursor inner = own.enter(name);
                List<Cursor> inners = new ArrayList<>();
                for (Cursor cursor : cursors) inners.add(cursor.enter(name));
                if (goes || (!inner.isDead() && !isAllExcluded(inners))) goes &= visit(path, inners, inner, goes);
            }
            goes = goes && !spared.test(path);
            if (goes) doomed.put(path, stat);
            emptied &= goes;
        }
        return emptied;
    }

    /** Whether the last rule that covers an entry is an exclusion. */
    private boolean isExcluded(List<Cursor> cursors, String name, boolean isFolder) {
        for (int i = rules.size() - 1; i >= 0; i--) {
            if (cursors.get(i).covers(name, isFolder)) return rules.get(i).excludes();
        }
        return false;
    }

    private boolean isAllExcluded(List<Cursor> cursors) {
        for (int i = rules.size() - 1; i >= 0; i--) {
            if (rules.get(i).excludes()
                    ? cursors.get(i).coversAll()
                    : !cursors.get(i).isDead()) return rules.get(i).excludes();
        }
        return false;
    }

    private void refuseIfProtected(String path) {
        if (options.force()) return;
        String reason;
        if (path.equals(disk.projectRoot()) || path.equals(disk.root())) reason = "it is the project root";
        else if (SlashPath.isBelow(disk.projectRoot(), path) || SlashPath.isBelow(disk.root(), path)) return;
        else reason = "it is outside the project";
        throw new KpipeException("refusing to delete " + path + ": " + reason, "if you mean it, pass force = true");
    }

    private void refuseIfThroughLink(String start, Glob glob) {
        for (String path = start; !SlashPath.isAtOrBelow(path, disk.root()); path = SlashPath.parent(path)) {
            Stat stat = disk.stat(path, false);
            if (stat == null || stat.kind() != FileKind.LINK) continue;
            throw new KpipeException(
                    "refusing to delete '" + glob.text() + "': it leads through the link " + disk.display(path),
                    "delete the link itself, or name the real folder");
        }
    }
}
