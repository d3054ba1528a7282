package kpipe.cache.key;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import kpipe.Internal;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.codec.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * What each part of a compiled script refers to. A part is a top-level function, a top-level value, or a whole class
 * such as a lambda's. Its digest holds no line number and no name that the compiler made up.
 */
@Internal
public final class CodeGraph {
    /** What a node is, and what its code does beside following its edges. */
    public enum Trait {
        /** It stands for a field of a script, whose value is known only once the script's body has run. */
        VALUE,
        /** It is a class with static fields that code could change. */
        STATICS,
        /** It holds or uses something that other code could change. */
        MUTABLE,
        /** It waits for other tasks. */
        WAITS,
        /** Code that it does not refer to may decide what it does. */
        UNSURE,
        /** It may get at any function or value of the script, as by reflection. */
        OPEN,
        /** It may learn where the project lies. */
        LOCATED
    }

    /**
     * One part.
     *
     * @param owner the name of its class
     * @param member a method's name and descriptor, a field's name, or an empty text for the whole class
     * @param script the number of its source file
     * @param name the top-level name under which the user finds it; empty if there is none
     */
    public record Node(
            String owner,
            String member,
            int script,
            String name,
            String digest,
            Set<Trait> traits,
            List<Integer> edges) {}

    private final List<Node> nodes;
    private final Map<String, Integer> numbers = new HashMap<>();
    private @Nullable Map<Integer, String> scriptDigests;

    public CodeGraph(List<Node> nodes) {
        this.nodes = nodes;
        for (Node node : nodes) numbers.put(node.owner() + " " + node.member(), numbers.size());
    }

    public byte[] toBytes() {
        BytesOut out = new BytesOut().number(nodes.size());
        for (Node node : nodes) {
            out.text(node.owner())
                    .text(node.member())
                    .number(node.script())
                    .text(node.name())
                    .text(node.digest());
            out.number(node.traits().size());
            for (Trait trait : node.traits()) out.text(trait.name());
            out.number(node.edges().size());
            for (int edge : node.edges()) out.number(edge);
        }
        return out.toArray();
    }

    /** Reads what this build of kpipe wrote. */
    public static CodeGraph fromBytes(byte[] bytes) throws IOException {
        BytesIn in = new BytesIn(bytes);
        List<Node> nodes = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) {
            Node node = new Node(
                    in.text(), in.text(), (int) in.number(), in.text(), in.text(), new HashSet<>(), new ArrayList<>());
            for (int count = in.count(); count > 0; count--) node.traits().add(Trait.valueOf(in.text()));
            for (int count = in.count(); count > 0; count--) node.edges().add((int) in.number());
            nodes.add(node);
        }
        return new CodeGraph(nodes);
    }

    int size() {
        return nodes.size();
    }

    Node get(int number) {
        return nodes.get(number);
    }

    /** Returns -1 if there is no such node. The class of a script has none, since its members have their own. */
    int numberOf(String owner, String member) {
        return numbers.getOrDefault(owner + " " + member, -1);
    }

    /** Returns the digest of all the code of each source file, by its number. */
    synchronized Map<Integer, String> scriptDigests() {
        if (scriptDigests != null) return scriptDigests;
        Map<Integer, BytesOut> code = new HashMap<>();
        for (Node node : nodes) {
            BytesOut out = code.computeIfAbsent(node.script(), unused -> new BytesOut());
            out.text(node.owner()).text(node.member()).text(node.digest());
            for (int edge : node.edges())
                out.text(get(edge).owner()).text(get(edge).member());
        }
        Map<Integer, String> digests = new TreeMap<>();
        code.forEach((script, out) -> digests.put(script, Sha256.of(out.toArray())));
        scriptDigests = digests;
        return digests;
    }
}
