package kpipe.host.code;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import kpipe.cache.key.CodeGraph.Trait;
import kpipe.codec.Sha256;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** A node of the graph while it is being made: its code, what that refers to, and what else it does. */
final class Part {
    final Set<Trait> traits = EnumSet.noneOf(Trait.class);

    /** In the order of the code, which is how its digest names them. */
    final Set<Member> edges = new LinkedHashSet<>();

    /** The classes of the function references that it only hands to {@code needs}. */
    final Set<String> needed = new LinkedHashSet<>();

    String digest = "";
    boolean usesLibrary;
    boolean changesJvm;

    static Part ofValue(String name, boolean isVariable) {
        Part part = new Part();
        part.digest = name;
        part.traits.add(Trait.VALUE);
        if (isVariable) part.traits.add(Trait.MUTABLE);
        return part;
    }

    /** Its annotations are left out, so that a task's description is no part of its key. */
    static Part ofFunction(ClassNode script, MethodNode method, ScriptClasses classes) {
        method.visibleAnnotations = null;
        ClassNode alone = new ClassNode();
        alone.visit(script.version, script.access, script.name, null, "java/lang/Object", null);
        alone.methods.add(method);
        Part part = new Part();
        // A caller that leaves out an argument goes through this other method, and so does kpipe.
        for (MethodNode other : script.methods)
            if (other.name.equals(method.name + "$default"))
                part.edges.add(new Member(script.name, other.name + other.desc));
        return part.read(alone, classes);
    }

    /** A class is one node, since a library may call any of its methods. */
    static Part ofClass(ClassNode type, ScriptClasses classes) {
        Part part = new Part();
        for (FieldNode field : type.fields)
            if (isChangeableStatic(field, type)) Collections.addAll(part.traits, Trait.STATICS, Trait.MUTABLE);
        // These say where in the text the class stands.
        type.innerClasses.clear();
        boolean isNamed = type.outerClass == null;
        type.outerClass = null;
        type.outerMethod = null;
        type.outerMethodDesc = null;
        type.nestHostClass = null;
        type.nestMembers = null;
        type.invisibleAnnotations = null;
        if (type.visibleAnnotations != null) type.visibleAnnotations.removeIf(Part::isForDebugging);
        part.read(type, classes);
        if (isNamed) part.digest = Sha256.of(part.digest + type.name.substring(type.name.indexOf('$') + 1));
        return part;
    }

    private static boolean isForDebugging(AnnotationNode annotation) {
        return annotation.desc.equals("Lkotlin/Metadata;") || annotation.desc.endsWith("/DebugMetadata;");
    }

    /** An object or an enum's constant is a static field too, whose state lies in the fields of its class. */
    private static boolean isChangeableStatic(FieldNode field, ClassNode type) {
        if ((field.access & Opcodes.ACC_SYNTHETIC) != 0
                || field.name.equals("Companion")
                || field.desc.equals("L" + type.name + ";")) return false;
        boolean isStatic = (field.access & Opcodes.ACC_STATIC) != 0 || (type.access & Opcodes.ACC_ENUM) != 0;
        boolean isPlain = field.desc.length() == 1 || field.desc.equals("Ljava/lang/String;");
        return isStatic && !(isPlain && (field.access & Opcodes.ACC_FINAL) != 0);
    }

    private Part read(ClassNode type, ScriptClasses classes) {
        for (MethodNode method : type.methods) {
            if (Escapes.anyIn(type.name, method, classes)) traits.add(Trait.OPEN);
            needed.addAll(NeededReferences.in(method, classes));
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                // The compiler adds these to give a line something to stop at.
                if (instruction.getOpcode() == Opcodes.NOP) method.instructions.remove(instruction);
                if (instruction instanceof FieldInsnNode field) use(field.owner, field.name, field.desc, classes);
                if (instruction instanceof MethodInsnNode call) use(call.owner, call.name, call.desc, classes);
            }
        }
        List<String> names = new ArrayList<>();
        ClassWriter writer = new ClassWriter(0);
        type.accept(new ClassRemapper(writer, new Remapper() {
            @Override
            public String map(String name) {
                if (!classes.has(name)) return name;
                if (!names.contains(name)) names.add(name);
                if (!classes.isScript(name) && !needed.contains(name)) edges.add(new Member(name, ""));
                return "#" + names.indexOf(name);
            }
        }));
        digest = Sha256.of(writer.toByteArray());
        return this;
    }

    private void use(String owner, String name, String descriptor, ScriptClasses classes) {
        if (name.equals("getModuleDir")) {
            for (String script : classes.isScript(owner) ? List.of(owner) : classes.scripts())
                edges.add(new Member(script, CodeAnalysis.MODULE_FOLDER));
        }
        if (classes.isScript(owner))
            edges.add(new Member(owner, descriptor.startsWith("(") ? name + descriptor : name));
        if (classes.has(owner)) return;
        traits.addAll(OutsideCode.traitsOf(owner, name, descriptor));
        usesLibrary |= OutsideCode.isLibrary(owner);
        changesJvm |= OutsideCode.changesJvm(owner, name);
    }
}
