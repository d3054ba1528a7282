package kpipe.host.compile;

import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import kpipe.dsl.Task;
import kpipe.dsl.function.Declaration;
import kpipe.dsl.function.KotlinMetadata;
import kpipe.dsl.function.Signature;
import kpipe.host.code.CodeAnalysis;
import okio.ByteString;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Finishes the compiler's classes: it replaces calls that would end the process, and reads each function's signature.
 */
final class Bytecode extends ClassVisitor {
    private static final Set<String> EXITS =
            Set.of("java/lang/System.exit", "java/lang/Runtime.exit", "java/lang/Runtime.halt");

    /** The first source line of each method, by the method's name and descriptor. */
    private final Map<String, Integer> firstLines = new HashMap<>();

    private Bytecode(ClassVisitor next) {
        super(Opcodes.ASM9, next);
    }

    static CompiledScript finish(CompiledScript script, List<String> classPath)
            throws IOException, ClassNotFoundException {
        Map<String, byte[]> classes = new TreeMap<>();
        Map<String, List<Signature>> signatures = new HashMap<>();
        try (URLClassLoader libraries = LibraryLoader.open(classPath)) {
            ClassLoader loader = new ScriptLoader(script, libraries);
            for (Map.Entry<String, byte[]> each : script.classes().entrySet()) {
                ClassWriter writer = new ClassWriter(0);
                Bytecode visitor = new Bytecode(writer);
                new ClassReader(each.getValue()).accept(visitor, 0);
                classes.put(each.getKey(), writer.toByteArray());
                if (!script.scriptClasses().contains(each.getKey())) continue;
                List<Signature> functions = new ArrayList<>(
                        KotlinMetadata.signatures(loader.loadClass(each.getKey()), Bytecode::declarationOf));
                functions.sort(
                        Comparator.comparing(function -> visitor.firstLines.getOrDefault(function.getMethod(), 0)));
                signatures.put(each.getKey(), functions);
            }
        }
        ByteString graph =
                ByteString.of(CodeAnalysis.of(classes, script.scriptClasses()).toBytes());
        return new CompiledScript(script.scriptClasses(), classes, signatures, script.warnings(), graph);
    }

    private static @Nullable Declaration declarationOf(Method method) {
        Task task = method.getAnnotation(Task.class);
        return task == null ? null : new Declaration(task.description(), task.name(), task.cache());
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String name, String descriptor, @Nullable String generic, String @Nullable [] thrown) {
        return new MethodVisitor(Opcodes.ASM9, super.visitMethod(access, name, descriptor, generic, thrown)) {
            @Override
            public void visitLineNumber(int line, Label start) {
                firstLines.merge(name + descriptor, line, Math::min);
                super.visitLineNumber(line, start);
            }

            @Override
            public void visitMethodInsn(int opcode, String owner, String called, String type, boolean isInterface) {
                if (!EXITS.contains(owner + "." + called)) {
                    super.visitMethodInsn(opcode, owner, called, type, isInterface);
                    return;
                }
                super.visitMethodInsn(
                        Opcodes.INVOKESTATIC, ExitAttempt.class.getName().replace('.', '/'), "refuse", "(I)V", false);
                if (opcode != Opcodes.INVOKESTATIC) super.visitInsn(Opcodes.POP);
            }
        };
    }
}
