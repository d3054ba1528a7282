package kpipe.e2e.release

import org.objectweb.asm.Opcodes
import org.objectweb.asm.Type
import org.objectweb.asm.tree.AbstractInsnNode
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.FieldInsnNode
import org.objectweb.asm.tree.IntInsnNode
import org.objectweb.asm.tree.LdcInsnNode
import org.objectweb.asm.tree.MethodInsnNode
import org.objectweb.asm.tree.MethodNode
import org.objectweb.asm.tree.VarInsnNode

/** A parameter as a script sees it. [default] spells the instructions that compute its default, if it has one. */
data class KotlinParameter(val name: String, val type: String, val default: String?) {
    override fun toString(): String = "$name: $type" + default?.let { " = $it" }.orEmpty()
}

/** The name in the source, to which the compiler adds a hash if a parameter is a value class. */
val MethodNode.sourceName: String
    get() = name.substringBefore('-')

fun ClassNode.parametersOf(method: MethodNode): List<KotlinParameter> {
    val defaults = defaultsOf(method)
    var slot = if (method.access and Opcodes.ACC_STATIC == 0) 1 else 0
    return Type.getArgumentTypes(method.desc)
        .map { type ->
            val own = slot.also { slot += type.size }
            val name = method.localVariables.orEmpty().find { it.index == own }?.name.orEmpty()
            KotlinParameter(if (name.startsWith("\$this")) "this" else name, type.className, defaults[own])
        }
        .filterNot { it.type == "kotlin.coroutines.Continuation" }
}

/** Reads the compiler's `f$default`, which for each parameter tests a bit of a mask and then stores the default. */
private fun ClassNode.defaultsOf(method: MethodNode): Map<Int, String> {
    val self = if (method.access and Opcodes.ACC_STATIC == 0) "L$name;" else ""
    val descriptor = "(" + self + method.desc.drop(1).replace(")", "ILjava/lang/Object;)")
    val filler = methods.find { it.name == "${method.name}\$default" && it.desc == descriptor } ?: return emptyMap()
    val code = filler.instructions.filter { it.opcode >= 0 }
    return code.indices
        .filter { code[it].opcode == Opcodes.IAND }
        .associate { test ->
            val value = code.drop(test + 2).takeWhile { it.opcode !in Opcodes.ISTORE..Opcodes.ASTORE }
            (code[test + 2 + value.size] as VarInsnNode).`var` to value.joinToString(" ", transform = ::spell)
        }
}

private fun spell(instruction: AbstractInsnNode): String =
    when (instruction) {
        is LdcInsnNode -> "'${instruction.cst}'"
        is IntInsnNode -> "${instruction.operand}"
        is FieldInsnNode -> instruction.name
        is MethodInsnNode -> instruction.name
        else ->
            when (val opcode = instruction.opcode) {
                Opcodes.ACONST_NULL -> "null"
                in Opcodes.ICONST_M1..Opcodes.ICONST_5 -> "${opcode - Opcodes.ICONST_0}"
                else -> "opcode$opcode"
            }
    }
