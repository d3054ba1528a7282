package kpipe.host.compile;

import java.util.ArrayList;
import java.util.List;
import kpipe.host.syntax.Node;
import kpipe.host.syntax.SyntaxTree;

/** Finds the places where a script names a module by its alias. */
final class Aliases {
    /**
     * An alias with the name that follows it.
     *
     * @param whole the expression, type or import path of which the alias is the first part
     */
    record Use(Node alias, Node member, Node whole) {}

    private Aliases() {}

    /** Returns each {@code alias.name} and {@code alias::name} where no local value has the alias's name. */
    static List<Use> uses(SyntaxTree tree, String alias) {
        List<Use> uses = new ArrayList<>();
        for (Node reference : tree.root().find("REFERENCE_EXPRESSION")) {
            if (!reference.name().equals(alias)) continue;
            Node first = reference.parent().is("USER_TYPE") ? reference.parent() : reference;
            Node whole = first.parent();
            List<Node> parts = whole.children();
            if (!whole.is("DOT_QUALIFIED_EXPRESSION", "CALLABLE_REFERENCE_EXPRESSION", "USER_TYPE")
                    || parts.size() < 3
                    || !parts.get(0).equals(first)
                    || first.start() != reference.start()
                    || whole.parent().is("PACKAGE_DIRECTIVE")) continue;
            if (whole.is("USER_TYPE") || !isShadowed(reference, alias))
                uses.add(new Use(reference, parts.get(2), whole));
        }
        return uses;
    }

    private static boolean isShadowed(Node reference, String name) {
        for (Node scope : reference.ancestors()) {
            for (Node part : scope.children()) {
                // A member is seen from anywhere in its class, and anything else only after it.
                boolean isSeen = scope.is("CLASS_BODY") || part.end() <= reference.start();
                if (isSeen && declares(part, name)) return true;
            }
        }
        return false;
    }

    private static boolean declares(Node node, String name) {
        if (node.is("PROPERTY", "VALUE_PARAMETER", "DESTRUCTURING_DECLARATION_ENTRY", "ENUM_ENTRY")
                && node.name().equals(name)) return true;
        if (!node.is("VALUE_PARAMETER_LIST", "VALUE_PARAMETER", "PRIMARY_CONSTRUCTOR", "DESTRUCTURING_DECLARATION"))
            return false;
        return node.children().stream().anyMatch(part -> declares(part, name));
    }
}
