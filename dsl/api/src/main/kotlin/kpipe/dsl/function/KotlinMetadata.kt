package kpipe.dsl.function

import java.lang.reflect.Method
import kotlin.metadata.KmClassifier
import kotlin.metadata.KmFunction
import kotlin.metadata.KmType
import kotlin.metadata.KmValueParameter
import kotlin.metadata.declaresDefaultValue
import kotlin.metadata.isNullable
import kotlin.metadata.isSuspend
import kotlin.metadata.jvm.KotlinClassMetadata
import kotlin.metadata.jvm.signature
import kpipe.Internal
import kpipe.task.Plan
import kpipe.task.TaskRef

/** Reads signatures from the metadata that the Kotlin compiler leaves on a class. */
@Internal
public object KotlinMetadata {
    private val planTypes = setOf(Plan::class.java.name, TaskRef::class.java.name)

    /** Returns the functions that a Kotlin class or file declares, and none for a Java class. */
    @JvmStatic
    public fun signatures(owner: Class<*>, declarationOf: (Method) -> Declaration?): List<Signature> {
        val metadata = owner.getAnnotation(Metadata::class.java) ?: return emptyList()
        val functions =
            when (val read = KotlinClassMetadata.readLenient(metadata)) {
                is KotlinClassMetadata.Class -> read.kmClass.functions
                is KotlinClassMetadata.FileFacade -> read.kmPackage.functions
                else -> emptyList()
            }
        val methods = owner.declaredMethods.associateBy { it.nameAndDescriptor() }
        return functions.mapNotNull { function ->
            methods[function.signature.toString()]?.let { read(function, it, declarationOf(it)) }
        }
    }

    private fun read(function: KmFunction, method: Method, declaration: Declaration?) =
        Signature(
            name = function.name,
            method = method.nameAndDescriptor(),
            isSuspend = function.isSuspend,
            hasReceiver = function.receiverParameterType != null,
            returnsPlan = className(function.returnType) in planTypes,
            declaration = declaration,
            parameters = function.valueParameters.map(::read),
        )

    private fun read(parameter: KmValueParameter): Signature.Parameter {
        val (shape, element) =
            when {
                parameter.varargElementType != null -> Signature.Shape.VARARG to parameter.varargElementType

                else ->
                    when (className(parameter.type).removePrefix("kotlin.collections.")) {
                        "List",
                        "Collection",
                        "Iterable" -> Signature.Shape.LIST to parameter.type.arguments.single().type
                        "Set" -> Signature.Shape.SET to parameter.type.arguments.single().type
                        else -> Signature.Shape.ONE to parameter.type
                    }
            }
        val type =
            when (val name = className(element)) {
                "kotlin.Int" -> "java.lang.Integer"
                else -> if (name.substringBeforeLast('.') == "kotlin") name.replace("kotlin", "java.lang") else name
            }
        return Signature.Parameter(
            parameter.name,
            type,
            shape,
            parameter.declaresDefaultValue,
            parameter.type.isNullable,
        )
    }

    private fun className(type: KmType?): String =
        (type?.classifier as? KmClassifier.Class)?.name.orEmpty().removePrefix(".").replace('.', '$').replace('/', '.')
}
