package kpipe.web.rev;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Splits a graph into its strongly connected components, by Tarjan's algorithm and without recursion. */
final class Components<T> {
    private static final int DONE = Integer.MAX_VALUE;

    /** A node whose edges are being followed. */
    private final class Visit {
        final int number = numbers.size();
        final int height = open.size();
        final Iterator<T> edges;
        int lowest = number;

        Visit(T node) {
            edges = edgesOf.apply(node).iterator();
            numbers.put(node, number);
            open.add(node);
        }
    }

    private final Function<T, ? extends Collection<T>> edgesOf;
    private final Map<T, Integer> numbers = new HashMap<>();
    private final List<T> open = new ArrayList<>();
    private final List<List<T>> components = new ArrayList<>();

    private Components(Function<T, ? extends Collection<T>> edgesOf) {
        this.edgesOf = edgesOf;
    }

    /** Returns each component after all those to which it leads. The time is linear in the nodes and edges. */
    static <T> List<List<T>> of(Collection<T> nodes, Function<T, ? extends Collection<T>> edgesOf) {
        Components<T> search = new Components<>(edgesOf);
        for (T node : nodes) if (!search.numbers.containsKey(node)) search.visitFrom(node);
        return search.components;
    }

    private void visitFrom(T start) {
        Deque<Visit> path = new ArrayDeque<>();
        path.push(new Visit(start));
        while (!path.isEmpty()) {
            Visit visit = path.element();
            if (visit.edges.hasNext()) {
                T next = visit.edges.next();
                Integer number = numbers.get(next);
                if (number == null) path.push(new Visit(next));
                else visit.lowest = Math.min(visit.lowest, number);
                continue;
            }
            path.pop();
            if (visit.lowest < visit.number) {
                path.element().lowest = Math.min(path.element().lowest, visit.lowest);
                continue;
            }
            List<T> members = open.subList(visit.height, open.size());
            for (T member : members) numbers.put(member, DONE);
            components.add(List.copyOf(members));
            members.clear();
        }
    }
}
