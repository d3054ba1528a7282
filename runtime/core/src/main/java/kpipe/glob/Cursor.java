package kpipe.glob;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The state of a pattern's match inside one folder: the segments that the folder's entries could match next. It is
 * immutable.
 */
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

    /** Returns whether the whole pattern matches this entry of the folder. */
    public boolean matches(String name, boolean isFolder) {
        if (foldersOnly && !isFolder) return false;
        for (Node node : nodes) if (node.next == null && node.segment.matches(name)) return true;
        return false;
    }

    /** Returns whether the pattern matches this entry or a folder above it, which is what an exclusion needs. */
    public boolean covers(String name, boolean isFolder) {
        return belowMatch || matches(name, isFolder);
    }

    /** Returns whether the pattern, as an exclusion, leaves nothing in this folder. */
    public boolean coversAll() {
        for (Node node : nodes) if (node.next == null && node.segment.isGlobstar() && !foldersOnly) return true;
        return belowMatch;
    }

    /** Returns the cursor for a subfolder. */
    public Cursor enter(String folder) {
        List<Node> reached = new ArrayList<>();
        for (Node node : nodes) {
            Node next = node.segment.isGlobstar() ? node : node.next;
            if (next != null && node.segment.matches(folder)) reached.add(next);
        }
        return new Cursor(reached, foldersOnly, covers(folder, true));
    }

    /** Returns whether nothing in or below this folder can match. */
    public boolean isDead() {
        return nodes.length == 0;
    }

    /**
     * Returns the only names that can match here, so that the folder need not be listed, or null if there is a
     * wildcard.
     */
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
