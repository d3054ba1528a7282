package kpipe.glob;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Where a pattern stands inside one folder: which of its segments the folder's entries could match next. */
@Internal
public final class Cursor {
    /** A segment with all that follows it. */
    static final class Node {
        final Segment segment;
        final @Nullable Node next;

        Node(Segment segment, @Nullable Node next) {
            this.segment = segment;
            this.next = next;
        }
    }

    private final Node[] nodes;
    private final boolean foldersOnly;
    private final boolean belowMatch;

    Cursor(Collection<Node> starts, boolean foldersOnly, boolean belowMatch) {
        Set<Node> all = new LinkedHashSet<>();
        for (Node node : starts) {
            all.add(node);
            if (node.segment.isGlobstar() && node.next != null) all.add(node.next);
        }
        this.nodes = all.toArray(new Node[0]);
        this.foldersOnly = foldersOnly;
        this.belowMatch = belowMatch;
    }

    /** Whether the whole pattern matches this entry. */
    public boolean matches(String name, boolean isFolder) {
        if (foldersOnly && !isFolder) return false;
        for (Node node : nodes) if (node.next == null && node.segment.matches(name)) return true;
        return false;
    }

    /** Whether the pattern matches this entry or a folder above it, which is how an exclusion reads. */
    public boolean covers(String name, boolean isFolder) {
        return belowMatch || matches(name, isFolder);
    }

    /** Whether an exclusion leaves nothing in this folder. */
    public boolean coversAll() {
        for (Node node : nodes) if (node.next == null && node.segment.isGlobstar() && !foldersOnly) return true;
        return belowMatch;
    }

    public Cursor enter(String folder) {
        List<Node> reached = new ArrayList<>();
        for (Node node : nodes) {
            Node next = node.segment.isGlobstar() ? node : node.next;
            if (next != null && node.segment.matches(folder)) reached.add(next);
        }
        return new Cursor(reached, foldersOnly, covers(folder, true));
    }

    /** Whether nothing in or below this folder can match. */
    public boolean isDead() {
        return nodes.length == 0;
    }

    /** The only names that matter here, so that the folder need not be listed; null if there is a wildcard. */
    public @Nullable Set<String> onlyNames() {
        Set<String> names = new LinkedHashSet<>();
        for (Node node : nodes) {
            String name = node.segment.onlyName();
            if (name == null) return null;
            names.add(name);
        }
        return names;
    }
}
