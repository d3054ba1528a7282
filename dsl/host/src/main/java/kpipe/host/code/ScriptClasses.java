package kpipe.host.code;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.tree.ClassNode;

/** The classes of one compilation by their internal names, and those among them that stand for whole source files. */
record ScriptClasses(Map<String, ClassNode> byName, List<String> scripts) {
    private static final Set<String> REFERENCES =
            Set.of("kotlin/jvm/internal/FunctionReferenceImpl", "kotlin/jvm/internal/AdaptedFunctionReference");

    boolean has(String name) {
        return byName.containsKey(name);
    }

    boolean isScript(String name) {
        return scripts.contains(name);
    }

    /** Returns whether it is the class of an expression such as {@code ::build}. */
    boolean isFunctionReference(String name) {
        ClassNode type = byName.get(name);
        return type != null && REFERENCES.contains(type.superName);
    }

    /** Returns whether it is the class of an expression such as {@code ::build} or {@code ::version}. */
    boolean isReference(String name) {
        ClassNode type = byName.get(name);
        return type != null
                && type.superName.startsWith("kotlin/jvm/internal/")
                && type.superName.contains("Reference");
    }

    boolean isTaskBody(String name) {
        ClassNode type = byName.get(name);
        return type != null && (isFunctionReference(name) || type.superName.endsWith("/SuspendLambda"));
    }

    /** Returns the number of the source file that a class lies in. */
    int scriptOf(String name) {
        int nested = name.indexOf('$');
        int script = scripts.indexOf(nested < 0 ? name : name.substring(0, nested));
        return script >= 0 ? script : scripts.size() - 1;
    }

    /** Returns the top-level function, value or class that holds a node, or an empty text for the script's body. */
    String topLevelName(Member member) {
        String[] names = (isScript(member.owner())
                        ? "$" + member.name().replaceFirst("^access\\$", "")
                        : member.owner())
                .split("[$(]", -1);
        return names.length < 2 || names[1].matches("special|<.*|\\d*") ? "" : names[1];
    }
}
