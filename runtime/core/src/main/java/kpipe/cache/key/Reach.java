package kpipe.cache.key;

import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import kpipe.cache.key.CodeGraph.Node;
import kpipe.cache.key.CodeGraph.Trait;
import kpipe.codec.BytesOut;
import org.jspecify.annotations.Nullable;

/** The parts of a script that a fingerprint has come across, numbered in that order so that their names do not matter. */
final class Reach {
    final ScriptCode script;
    final Set<Trait> traits = new HashSet<>();

    private final CodeGraph graph;
    private final Map<Integer, Integer> order = new HashMap<>();
    private final Deque<Node> pending = new ArrayDeque<>();

    Reach(ScriptCode script) {
        this.script = script;
        this.graph = script.graph();
    }

    /** Writes the number of a class, or of a member of a script's class. Returns false if it is no part of the graph. */
    boolean add(String owner, String member, BytesOut out) {
        int number = graph.numberOf(owner, member);
        if (number >= 0) add(number, out);
        return number >= 0;
    }

    void addAllValues(BytesOut out) {
        for (int i = 0; i < graph.size(); i++) {
            Set<Trait> kind = graph.get(i).traits();
            if (kind.contains(Trait.VALUE) || kind.contains(Trait.STATICS)) add(i, out);
        }
    }

    /** Writes the code of a part that has not been written yet, and returns that part. Returns null if none is left. */
    @Nullable
    Node writeNext(BytesOut out) {
        Node node = pending.poll();
        if (node == null) return null;
        traits.addAll(node.traits());
        out.text(node.digest());
        for (int edge : node.edges()) add(edge, out);
        return node;
    }

    @Nullable
    Object valueOf(Node node) throws ReflectiveOperationException {
        Object instance = script.instanceOf(node.owner());
        for (Class<?> type = instance == null ? null : instance.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields())
                if (field.getName().equals(node.member()) && field.trySetAccessible()) return field.get(instance);
        }
        throw new NoSuchFieldException(node.member());
    }

    /** Returns how {@code --explain} names a part. */
    String labelOf(Node node) {
        String file = script.nameOf(node.script());
        if (node.name().isEmpty()) return "its code in " + file;
        return (node.traits().contains(Trait.VALUE) ? "the value of " : "the code of ") + node.name() + " in " + file;
    }

    private void add(int number, BytesOut out) {
        if (order.putIfAbsent(number, order.size()) == null) pending.add(graph.get(number));
        out.number(order.getOrDefault(number, 0));
    }
}
