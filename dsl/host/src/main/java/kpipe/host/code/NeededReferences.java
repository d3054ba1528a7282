package kpipe.host.code;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Finds the references in {@code needs(::a, ::b)}. Those functions run as tasks of their own, even when this one is
 * skipped, so their code is no part of this one's.
 */
final class NeededReferences {
    private NeededReferences() {}

    /** Returns the classes of the references that go into an array which is handed to {@code needs} at once. */
    static List<String> in(MethodNode method, ScriptClasses classes) {
        List<String> needed = new ArrayList<>();
        List<String> listed = null;
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof TypeInsnNode array && array.getOpcode() == Opcodes.ANEWARRAY) {
                listed = array.desc.equals("kotlin/Function") ? new ArrayList<>() : null;
            } else if (instruction instanceof JumpInsnNode) {
                listed = null;
            } else if (listed != null && instruction instanceof MethodInsnNode call) {
                if (OutsideCode.isNeeds(call.owner, call.name)) needed.addAll(listed);
                if (classes.isFunctionReference(call.owner)) {
                    if (isStored(call)) listed.add(call.owner);
                } else if (!call.owner.endsWith("/SpillingKt")) {
                    listed = null;
                }
            }
        }
        return needed;
    }

    private static boolean isStored(AbstractInsnNode constructor) {
        AbstractInsnNode next = constructor.getNext();
        while (next.getOpcode() == Opcodes.CHECKCAST) next = next.getNext();
        return next.getOpcode() == Opcodes.AASTORE;
    }
}
