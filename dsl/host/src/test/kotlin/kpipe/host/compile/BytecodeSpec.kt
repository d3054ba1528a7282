package kpipe.host.compile

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.io.ByteArrayOutputStream
import java.io.DataInputStream
import java.io.DataOutputStream
import kpipe.host.install.Installation
import org.objectweb.asm.ClassReader
import org.objectweb.asm.ClassVisitor
import org.objectweb.asm.MethodVisitor
import org.objectweb.asm.Opcodes

/** Compiles in this process what the compiler's own process usually does. */
class BytecodeSpec :
    FunSpec({
        test("a finished script lists its functions in order, cannot end the process, and survives the pipe") {
            val text =
                """
                @Task("Last by name") fun zebra(count: Int = 1): Unit = exitProcess(count)
                fun halt() = Runtime.getRuntime().halt(2)
                """
            val classPath = Installation(tempdir().toPath()).scriptClassPath()
            val request = CompileRequest(false, listOf(CompileRequest.Source(text, emptyList())))

            val bytes = ByteArrayOutputStream()
            CompileJob.run(request, classPath).writeTo(DataOutputStream(bytes))
            val script = CompileResult.readFrom(DataInputStream(bytes.toByteArray().inputStream())).script()!!

            val name = script.scriptClasses().single()
            script.signatures()[name]!!.map { it.name to it.declaration?.description } shouldBe
                listOf("zebra" to "Last by name", "halt" to null)
            val calls = ArrayList<String>()
            val methods =
                object : MethodVisitor(Opcodes.ASM9) {
                    override fun visitMethodInsn(
                        opcode: Int,
                        owner: String,
                        name: String,
                        type: String,
                        isInterface: Boolean,
                    ) {
                        calls += name
                    }
                }
            val visitor =
                object : ClassVisitor(Opcodes.ASM9) {
                    override fun visitMethod(
                        access: Int,
                        name: String,
                        type: String,
                        generic: String?,
                        thrown: Array<String>?,
                    ) = methods
                }
            ClassReader(script.classes()[name]).accept(visitor, 0)
            calls.filter { it in setOf("exit", "halt", "refuse") } shouldBe listOf("refuse", "refuse")
        }
    })
