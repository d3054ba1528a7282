package kpipe.e2e.release

import java.io.File
import java.util.zip.ZipFile
import org.objectweb.asm.ClassReader
import org.objectweb.asm.Opcodes
import org.objectweb.asm.tree.AnnotationNode
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.MethodNode

fun classesOf(jars: List<File>): Map<String, ClassNode> =
    jars
        .flatMap { jar ->
            ZipFile(jar).use { zip ->
                zip.entries()
                    .toList()
                    .filter { it.name.startsWith("kpipe/") && it.name.endsWith(".class") }
                    .map { entry -> ClassNode().also { ClassReader(zip.getInputStream(entry)).accept(it, 0) } }
            }
        }
        .associateBy { it.name }

val ClassNode.isInternal: Boolean
    get() = hasInternal(visibleAnnotations) || hasInternal(invisibleAnnotations)

val MethodNode.isInternal: Boolean
    get() = hasInternal(visibleAnnotations) || hasInternal(invisibleAnnotations)

private fun hasInternal(annotations: List<AnnotationNode>?) =
    annotations.orEmpty().any { it.desc == "Lkpipe/Internal;" }

/** The API of some jars: each public type, with the methods and constructors that a user can call. */
class PublicApi(jars: List<File>) {
    private val classes = classesOf(jars)

    val types: Map<ClassNode, List<MethodNode>> =
        classes.values
            .filter(::isApi)
            .associateWith { type ->
                val kotlinInternals = type.kotlinInternals()
                type.methods.filter {
                    it.access and (Opcodes.ACC_PUBLIC or Opcodes.ACC_PROTECTED) != 0 &&
                        it.access and Opcodes.ACC_BRIDGE == 0 &&
                        !it.isInternal &&
                        !it.name.startsWith("access$") &&
                        !it.name.endsWith("\$annotations") &&
                        it.name.removeSuffix("\$default") !in kotlinInternals
                }
            }
            // The class of a Kotlin file is API only for the sake of its functions.
            .filterNot { (type, methods) -> type.name.endsWith("Kt") && methods.isEmpty() }

    private fun isApi(type: ClassNode): Boolean =
        type.access and Opcodes.ACC_PUBLIC != 0 &&
            type.access and Opcodes.ACC_SYNTHETIC == 0 &&
            type.outerClass == null &&
            !type.isInternal &&
            !type.isKotlinInternal &&
            ('$' !in type.name || isApi(classes.getValue(type.name.substringBeforeLast('$'))))
}
