package kpipe.e2e.release

import japicmp.cmp.JApiCmpArchive
import japicmp.cmp.JarArchiveComparator
import japicmp.cmp.JarArchiveComparatorOptions
import japicmp.model.AccessModifier
import japicmp.model.JApiClass
import japicmp.model.JApiCompatibility
import java.io.File
import kotlin.metadata.KmFunction
import kotlin.metadata.isInfix
import kotlin.metadata.isOperator
import kotlin.metadata.jvm.signature
import org.objectweb.asm.Opcodes
import org.objectweb.asm.tree.ClassNode
import org.objectweb.asm.tree.MethodNode

/** Finds the changes between two sets of jars that would break a caller of the older ones. Each is one line of text. */
class ApiComparison(private val oldJars: List<File>, private val newJars: List<File>) {
    private val api = PublicApi(oldJars).types
    private val current = classesOf(newJars)

    fun breaks(): List<String> =
        binaryBreaks() + madeInternal() + changedParameters() + lostModifiers() + reorderedAnnotations()

    /** Asks japicmp, and keeps its findings about what was API. */
    private fun binaryBreaks(): List<String> {
        val compared = japicmp(oldJars, newJars).associateBy { it.fullyQualifiedName.replace('.', '/') }
        return api.flatMap { (old, oldMethods) ->
            val type = compared.getValue(old.name)
            val callable = oldMethods.map { it.name + it.desc }
            // A method that is new can break a caller too, if it is abstract and no annotation's with a default.
            val defaulted = current[old.name]?.methods.orEmpty().filter { it.annotationDefault != null }.map { it.name }
            val methods =
                type.methods.filter {
                    it.oldMethod.map { m -> m.name + m.signature in callable }.orElse(it.name !in defaulted)
                }
            val constructors =
                type.constructors.filter {
                    it.oldConstructor.map { c -> "<init>${c.signature}" in callable }.orElse(false)
                }
            val fields = type.fields.filter { it.annotations.none { a -> a.fullyQualifiedName == "kpipe.Internal" } }
            // No type offers clone(), so Cloneable gives a caller nothing.
            val interfaces = type.interfaces.filter { it.fullyQualifiedName != "java.lang.Cloneable" }
            // A superclass that is API is compared by itself, where its internal methods are known.
            val inherited = Regex(".*_IN_SUPERCLASS").takeIf { api.keys.any { it.name == old.superName } }
            (listOf(type, type.superclass) + interfaces)
                .flatMap { it.breaksOf(old.name) }
                .filter { inherited?.matches(it) != true } +
                (methods + constructors).flatMap { it.breaksOf("${old.name}.${it.name}") } +
                fields.flatMap { it.breaksOf("${old.name}.${it.name}") }
        }
    }

    private fun madeInternal(): List<String> =
        api.flatMap { (type, methods) ->
                val now = current[type.name]
                val internal = now?.methods.orEmpty().filter { it.isInternal }.map { it.name + it.desc }
                listOfNotNull(type.name.takeIf { now?.isInternal == true }) +
                    methods.filter { it.name + it.desc in internal }.map { "${type.name}.${it.name}" }
            }
            .map { "$it has become @Internal" }

    /** Scripts are compiled anew, so they also depend on the names, the order and the defaults of parameters. */
    private fun changedParameters(): List<String> =
        api.filterKeys { it.kotlinMetadata() != null }
            .flatMap { (type, methods) ->
                val now = current[type.name] ?: return@flatMap emptyList()
                // A script finds a top-level function in any file of its package.
                val files = current.values.filter { it.isFile && it.folder == now.folder }
                val owners = if (now.isFile) files else listOf(now)
                methods
                    .filter { it.isVisible }
                    .filter { old ->
                        val name = type.nameOf(old)
                        owners.none { owner ->
                            owner.methods.any {
                                it.isVisible &&
                                    it.name.startsWith(name) &&
                                    owner.nameOf(it) == name &&
                                    accepts(owner.parametersOf(it), type.parametersOf(old))
                            }
                        }
                    }
                    .map { "${type.name}.${it.sourceName} no longer takes ${type.parametersOf(it)}" }
            }

    private fun lostModifiers(): List<String> = api.flatMap { (type, methods) ->
        val now = current[type.name]?.kotlinFunctions().orEmpty()
        type
            .kotlinFunctions()
            .filter { function -> methods.any { it.name + it.desc == "${function.signature}" } }
            .flatMap { old ->
                val lost = old.modifiers() - now.find { it.signature == old.signature }?.modifiers().orEmpty()
                lost.map { "${type.name}.${old.name} is no longer $it" }
            }
    }

    /** A class file does not keep the order of an annotation's parameters, but Kotlin's metadata does. */
    private fun reorderedAnnotations(): List<String> =
        api.keys.mapNotNull { type ->
            val old = type.annotationParameters()
            val kept = current[type.name]?.annotationParameters().orEmpty().take(old.size)
            "${type.name} no longer starts with the parameters $old".takeIf { kept != old }
        }
}

private fun japicmp(old: List<File>, new: List<File>): List<JApiClass> {
    val options =
        JarArchiveComparatorOptions().apply {
            accessModifier = AccessModifier.PROTECTED
            // Compiled Kotlin calls synthetic methods for its defaults, and for functions that are now hidden.
            isIncludeSynthetic = true
            classPathEntries += libraryJars.map { it.path }
            ignoreMissingClasses.isIgnoreAllMissingClasses = true
        }
    return JarArchiveComparator(options)
        .compare(old.map { JApiCmpArchive(it, "old") }, new.map { JApiCmpArchive(it, "new") })
}

private fun JApiCompatibility.breaksOf(name: String) =
    compatibilityChanges.filterNot { it.isBinaryCompatible && it.isSourceCompatible }.map { "$name: ${it.type}" }

/** Returns whether every call that was written for the [old] parameters means the same with the [new] ones. */
private fun accepts(new: List<KotlinParameter>, old: List<KotlinParameter>): Boolean {
    fun KotlinParameter.isKeptBy(other: KotlinParameter) =
        name == other.name && type == other.type && (default == null || default == other.default)

    // A lambda at the end may move back, as long as it stays last. After a vararg, all arguments are named.
    val lambda = old.lastOrNull()?.takeIf { it.type.startsWith("kotlin.jvm.functions.") }
    val vararg = old.indexOfFirst { it.type.endsWith("[]") }
    val positional = (if (vararg < 0) old else old.take(vararg + 1)) - setOfNotNull(lambda)
    return old.all { parameter -> new.any(parameter::isKeptBy) } &&
        new.all { parameter -> parameter.default != null || old.any { it.name == parameter.name } } &&
        positional.map { it.name } == new.take(positional.size).map { it.name } &&
        (lambda == null || lambda.name == new.last().name)
}

/** A hidden function is synthetic, and no script can call it. */
private val MethodNode.isVisible
    get() = access and Opcodes.ACC_SYNTHETIC == 0

private val ClassNode.isFile
    get() = name.endsWith("Kt")

private val ClassNode.folder
    get() = name.substringBeforeLast('/')

/** Returns the name by which a script calls a method, which `@JvmName` may have changed. */
private fun ClassNode.nameOf(method: MethodNode) =
    kotlinFunctions().find { "${it.signature}" == method.name + method.desc }?.name ?: method.sourceName

private fun KmFunction.modifiers() = setOfNotNull("infix".takeIf { isInfix }, "operator".takeIf { isOperator })
