package kpipe.e2e.release

import kotlin.metadata.ClassKind
import kotlin.metadata.KmDeclarationContainer
import kotlin.metadata.KmFunction
import kotlin.metadata.Visibility
import kotlin.metadata.jvm.KotlinClassMetadata
import kotlin.metadata.jvm.Metadata
import kotlin.metadata.jvm.getterSignature
import kotlin.metadata.jvm.setterSignature
import kotlin.metadata.jvm.signature
import kotlin.metadata.kind
import kotlin.metadata.visibility
import org.objectweb.asm.tree.ClassNode

fun ClassNode.kotlinFunctions(): List<KmFunction> =
    when (val metadata = kotlinMetadata()) {
        is KotlinClassMetadata.Class -> metadata.kmClass.functions
        is KotlinClassMetadata.FileFacade -> metadata.kmPackage.functions
        else -> emptyList()
    }

fun ClassNode.annotationParameters(): List<String> {
    val type = (kotlinMetadata() as? KotlinClassMetadata.Class)?.kmClass
    if (type?.kind != ClassKind.ANNOTATION_CLASS) return emptyList()
    return type.constructors.single().valueParameters.map { it.name }
}

fun ClassNode.kotlinMetadata(): KotlinClassMetadata? {
    val annotation = visibleAnnotations.orEmpty().find { it.desc == "Lkotlin/Metadata;" } ?: return null
    val values = annotation.values.chunked(2).associate { (name, value) -> name to value }
    fun list(name: String) = (values[name] as List<*>?).orEmpty()
    fun texts(name: String) = list(name).map { "$it" }.toTypedArray()
    val version = list("mv").map { it as Int }.toIntArray()
    return KotlinClassMetadata.readLenient(Metadata(values["k"] as Int?, version, texts("d1"), texts("d2")))
}

/** Says whether the class is `internal` in Kotlin, which its class file spells as public. */
val ClassNode.isKotlinInternal: Boolean
    get() = (kotlinMetadata() as? KotlinClassMetadata.Class)?.kmClass?.visibility == Visibility.INTERNAL

/** Returns the names of the methods that are `internal` in Kotlin, unless an inline function publishes them. */
fun ClassNode.kotlinInternals(): Set<String> {
    val metadata = kotlinMetadata()
    val type = (metadata as? KotlinClassMetadata.Class)?.kmClass
    val members: KmDeclarationContainer =
        type ?: (metadata as? KotlinClassMetadata.FileFacade)?.kmPackage ?: return emptySet()
    val signatures =
        members.functions.filter { it.visibility == Visibility.INTERNAL }.map { it.signature } +
            members.properties
                .filter { it.visibility == Visibility.INTERNAL }
                .flatMap { listOf(it.getterSignature, it.setterSignature) } +
            type?.constructors.orEmpty().filter { it.visibility == Visibility.INTERNAL }.map { it.signature }
    val published = methods.filter { it.invisibleAnnotations.orEmpty().any { a -> a.desc == "Lkotlin/PublishedApi;" } }
    return signatures.mapNotNull { it?.name }.toSet() - published.map { it.name.removeSuffix("\$annotations") }.toSet()
}
