package kpipe.host.code;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * Finds code that hands a script itself on as a plain object, as in {@code template(mapOf("site" to this))}. Whoever
 * gets it may call any of its functions by reflection.
 */
final class Escapes extends BasicInterpreter {
    private static final BasicValue SCRIPT = new BasicValue(Type.getObjectType("script"));

    private final ScriptClasses classes;
    private boolean found;

    private Escapes(ScriptClasses classes) {
        super(Opcodes.ASM9);
        this.classes = classes;
    }

    static boolean anyIn(String owner, MethodNode method, ScriptClasses classes) {
        Escapes escapes = new Escapes(classes);
        try {
            new Analyzer<>(escapes).analyze(owner, method);
        } catch (AnalyzerException e) {
            return true;
        }
        return escapes.found;
    }

    @Override
    public BasicValue newValue(@Nullable Type type) {
        return type != null && isScript(type) ? SCRIPT : super.newValue(type);
    }

    @Override
    public BasicValue merge(BasicValue first, BasicValue second) {
        boolean mayBeScript =
                (SCRIPT.equals(first) && second.isReference()) || (SCRIPT.equals(second) && first.isReference());
        return mayBeScript ? SCRIPT : super.merge(first, second);
    }

    @Override
    public BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value) throws AnalyzerException {
        if (instruction.getOpcode() == Opcodes.CHECKCAST && SCRIPT.equals(value)) return value;
        if (instruction.getOpcode() == Opcodes.PUTSTATIC) flow(value, Type.getType(((FieldInsnNode) instruction).desc));
        return super.unaryOperation(instruction, value);
    }

    @Override
    public BasicValue binaryOperation(AbstractInsnNode instruction, BasicValue target, BasicValue value)
            throws AnalyzerException {
        // A suspended function keeps its variables in fields named L$0, L$1 and so on.
        if (instruction instanceof FieldInsnNode field && !field.name.startsWith("L$"))
            flow(value, Type.getType(field.desc));
        return super.binaryOperation(instruction, target, value);
    }

    @Override
    public BasicValue ternaryOperation(
            AbstractInsnNode instruction, BasicValue array, BasicValue index, BasicValue value)
            throws AnalyzerException {
        found |= SCRIPT.equals(value);
        return super.ternaryOperation(instruction, array, index, value);
    }

    @Override
    public BasicValue naryOperation(AbstractInsnNode instruction, List<? extends BasicValue> values)
            throws AnalyzerException {
        if (instruction instanceof MethodInsnNode call && !isHarmless(call)) {
            Type[] types = Type.getArgumentTypes(call.desc);
            for (int i = 0; i < types.length; i++) flow(values.get(values.size() - types.length + i), types[i]);
        }
        return super.naryOperation(instruction, values);
    }

    @Override
    public void returnOperation(AbstractInsnNode instruction, BasicValue value, BasicValue expected) {
        found |= SCRIPT.equals(value) && !SCRIPT.equals(expected);
    }

    /** A reference such as {@code ::build} holds its script as a plain object, and calls just the one function. */
    private boolean isHarmless(MethodInsnNode call) {
        return classes.isReference(call.owner)
                || call.owner.startsWith("kotlin/jvm/internal/")
                || call.owner.endsWith("/SpillingKt");
    }

    private void flow(BasicValue value, Type into) {
        found |= SCRIPT.equals(value) && !isScript(into);
    }

    private boolean isScript(Type type) {
        return type.getSort() == Type.OBJECT && classes.isScript(type.getInternalName());
    }
}
