package kpipe.host.syntax;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** A token or a construct of a script. Blanks and comments are no nodes. */
@Internal
public final class Node {
    private final String script;
    private final String kind;
    private final int start;
    private final int end;
    private final @Nullable Node parent;
    private final List<Node> children = new ArrayList<>();

    /** Creates a node as the last child of its parent. */
    Node(String script, String kind, int start, int end, @Nullable Node parent) {
        this.script = script;
        this.kind = kind;
        this.start = start;
        this.end = end;
        this.parent = parent;
        if (parent != null) parent.children.add(this);
    }

    /** Returns whether the parser's name for this node, such as {@code CALL_EXPRESSION}, is one of these. */
    public boolean is(String... kinds) {
        return Arrays.asList(kinds).contains(kind);
    }

    /** Returns the offset of the first character. */
    public int start() {
        return start;
    }

    /** Returns the offset after the last character. */
    public int end() {
        return end;
    }

    /** Returns the node as it is written. */
    public String text() {
        return script.substring(start, end);
    }

    /** Returns the node that holds this one. The root is its own parent. */
    public Node parent() {
        return parent == null ? this : parent;
    }

    /** Returns the nodes that hold this one, from its parent to the root. */
    public List<Node> ancestors() {
        List<Node> ancestors = new ArrayList<>();
        for (Node node = parent; node != null; node = node.parent) ancestors.add(node);
        return ancestors;
    }

    /** Returns the parts of this node in order. A token has none. */
    public List<Node> children() {
        return children;
    }

    /** Returns the first child of one of these kinds, or null if there is none. */
    public @Nullable Node child(String... kinds) {
        for (Node child : children) if (child.is(kinds)) return child;
        return null;
    }

    /** Returns all nodes of these kinds below this one, in the order in which they start. */
    public List<Node> find(String... kinds) {
        List<Node> found = new ArrayList<>();
        collect(kinds, found);
        return found;
    }

    /** Returns the name that this node declares or refers to, without backticks, or an empty text. */
    public String name() {
        Node name = is("IDENTIFIER") ? this : child("IDENTIFIER");
        if (name != null) return name.text().replace("`", "");
        Node callee = is("CALL_EXPRESSION", "USER_TYPE") ? child("REFERENCE_EXPRESSION") : null;
        return callee == null ? "" : callee.name();
    }

    private void collect(String[] kinds, List<Node> found) {
        for (Node child : children) {
            if (child.is(kinds)) found.add(child);
            child.collect(kinds, found);
        }
    }

    @Override
    public String toString() {
        return children.isEmpty() ? kind : kind + children;
    }
}
