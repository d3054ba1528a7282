package kpipe.host.code;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import kpipe.Internal;
import kpipe.cache.key.CodeGraph;
import kpipe.cache.key.CodeGraph.Trait;
import kpipe.codec.Sha256;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Makes the {@link CodeGraph} of a script's classes. */
@Internal
public final class CodeAnalysis {
    /** The fields that a script's class inherits, and whose values are not in a task's key already. */
    static final String MODULE_FOLDER = "moduleDir";

    private final ScriptClasses classes;
    private final Map<Member, Part> parts = new LinkedHashMap<>();

    private CodeAnalysis(ScriptClasses classes) {
        this.classes = classes;
    }

    /** The scripts are the classes that stand for whole source files, in the order of those files. */
    public static CodeGraph of(Map<String, byte[]> classFiles, List<String> scripts) {
        Map<String, ClassNode> nodes = new TreeMap<>();
        for (byte[] bytes : classFiles.values()) {
            ClassNode node = new ClassNode();
            new ClassReader(bytes).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            nodes.put(node.name, node);
        }
        return new CodeAnalysis(new ScriptClasses(
                        nodes,
                        scripts.stream().map(name -> name.replace('.', '/')).toList()))
                .graph();
    }

    private CodeGraph graph() {
        for (ClassNode type : classes.byName().values()) {
            if (!classes.isScript(type.name)) {
                parts.put(new Member(type.name, ""), Part.ofClass(type, classes));
                continue;
            }
            for (MethodNode method : type.methods)
                parts.put(new Member(type.name, method.name + method.desc), Part.ofFunction(type, method, classes));
            for (FieldNode field : type.fields)
                parts.put(
                        new Member(type.name, field.name),
                        Part.ofValue(field.name, (field.access & Opcodes.ACC_FINAL) == 0));
            parts.putIfAbsent(new Member(type.name, MODULE_FOLDER), Part.ofValue(MODULE_FOLDER, false));
        }
        markUnsure();
        Map<Member, Integer> numbers = new HashMap<>();
        for (Member member : parts.keySet()) numbers.put(member, numbers.size());
        List<CodeGraph.Node> nodes = new ArrayList<>();
        parts.forEach((member, part) -> nodes.add(new CodeGraph.Node(
                member.owner().replace('/', '.'),
                member.name(),
                classes.scriptOf(member.owner()),
                classes.topLevelName(member),
                digestOf(part),
                part.traits,
                part.edges.stream().map(numbers::get).filter(Objects::nonNull).toList())));
        return new CodeGraph(nodes);
    }

    /** A reference to a function that is only handed to {@code needs} counts by itself, without that function's code. */
    private String digestOf(Part part) {
        StringBuilder code = new StringBuilder(part.digest);
        for (String reference : part.needed)
            code.append(Objects.requireNonNull(parts.get(new Member(reference, ""))).digest);
        return part.needed.isEmpty() ? part.digest : Sha256.of(code.toString());
    }

    /** A script's body can reach a task by other ways than its values: through a library, an object, or the JVM. */
    private void markUnsure() {
        Set<Part> body = bodies();
        boolean setsUpJvm = parts.values().stream().anyMatch(part -> part.changesJvm);
        boolean setsUpLibrary = body.stream().anyMatch(part -> part.usesLibrary);
        // Whoever gets hold of a script may hand it to a task, as a value that no field of the script holds.
        boolean escapes = body.stream().anyMatch(part -> part.traits.contains(Trait.OPEN));
        for (Part part : parts.values()) {
            boolean isSetUp = part.traits.contains(Trait.STATICS) && body.contains(part);
            if (setsUpJvm || isSetUp || (part.usesLibrary && setsUpLibrary)) part.traits.add(Trait.UNSURE);
            if (escapes) part.traits.add(Trait.OPEN);
        }
    }

    /** Returns what runs while the scripts load. A suspending lambda or a reference to a function runs later, as a task. */
    private Set<Part> bodies() {
        Deque<Member> pending = new ArrayDeque<>();
        for (Member member : parts.keySet())
            if (classes.isScript(member.owner()) && member.name().startsWith("<")) pending.add(member);
        Set<Part> reached = new HashSet<>();
        for (Member member; (member = pending.poll()) != null; ) {
            Part part = parts.get(member);
            if (part != null && !classes.isTaskBody(member.owner()) && reached.add(part)) pending.addAll(part.edges);
        }
        return reached;
    }
}
