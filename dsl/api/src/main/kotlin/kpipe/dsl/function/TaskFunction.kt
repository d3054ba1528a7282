package kpipe.dsl.function

import java.lang.reflect.Array as Arrays
import java.lang.reflect.InvocationTargetException
import java.lang.reflect.Method
import java.lang.reflect.Modifier
import kotlin.coroutines.intrinsics.suspendCoroutineUninterceptedOrReturn
import kotlin.jvm.internal.CallableReference
import kotlin.jvm.internal.ClassBasedDeclarationContainer
import kotlin.reflect.KFunction
import kpipe.Internal
import kpipe.KpipeException
import kpipe.cache.key.Captures
import kpipe.task.Option
import kpipe.task.Pipeline
import kpipe.task.Pipelines
import kpipe.task.TaskCode
import kpipe.task.TaskContext
import kpipe.task.TaskRef

/** A Kotlin function as a task's code. Its parameters are the options, and their defaults are Kotlin's own. */
@Internal
public class TaskFunction(private val owner: Class<*>, private val receiver: Any?, private val signature: Signature) :
    TaskCode {
    /** The option of each parameter, or null where its type cannot come from a command line. */
    private val options: List<Option<*>?> = signature.parameters.map(::optionFor)

    override fun name(): String = signature.name

    override fun options(): List<Option<*>> = options.filterNotNull()

    override fun subject(): Any = Captures.Call(owner, signature.method, receiver)

    override fun isPlan(): Boolean = signature.returnsPlan

    /** Returns this function, or fails if one of its parameters could never be given a value. */
    public fun checked(): TaskFunction = apply {
        if (signature.hasReceiver) throw KpipeException("${name()} is an extension, so it cannot be a task")
        for ((index, parameter) in signature.parameters.withIndex()) {
            if (options[index] != null || parameter.hasDefault) continue
            throw KpipeException(
                "the parameter '${parameter.name}' of task '${name()}' has a type that cannot be an option",
                if (parameter.type.contains("Function"))
                    "leave it out: a task has ended when its function returns, and needs no callback"
                else "use Boolean, a number, String, an enum, a path or a list of those, or give it a default",
            )
        }
    }

    /** Declares the function as a task. For each argument that is null, its [Declaration] or a default applies. */
    public fun declareIn(pipeline: Pipeline, name: String?, description: String?, cache: Boolean?): TaskRef {
        val marked = signature.declaration
        return pipeline
            .task(name ?: marked?.name?.takeIf { it.isNotEmpty() } ?: signature.name)
            .description(description ?: marked?.description.orEmpty())
            .cache(cache ?: marked?.cache ?: false)
            .let { Pipelines.declare(it, checked()) }
    }

    override fun run(task: TaskContext): Any? {
        val method = method()
        val count = signature.parameters.size
        val defaults = IntArray((count + 31) / 32)
        val values =
            signature.parameters.mapIndexed { index, parameter ->
                val type = method.parameterTypes[index]
                val given = options[index]?.let { task.option(it) }
                if (given == null && parameter.hasDefault) defaults[index / 32] += 1 shl index
                argument(given, parameter, type)
            }
        return runBody {
            suspendCoroutineUninterceptedOrReturn { continuation ->
                invoke(method, if (signature.isSuspend) values + continuation else values, defaults)
            }
        }
    }

    override fun equals(other: Any?): Boolean =
        other is TaskFunction &&
            owner == other.owner &&
            receiver === other.receiver &&
            signature.method == other.signature.method

    override fun hashCode(): Int = signature.method.hashCode()

    private fun method(): Method {
        val name = signature.method.substringBefore('(')
        return owner.declaredMethods.first { it.name == name && it.nameAndDescriptor() == signature.method }
    }

    /**
     * Calls the function. If a parameter is left out, the call goes through the compiler's `f$default`, with a bit set
     * in [defaults] for each value that it is to fill in.
     */
    private fun invoke(method: Method, values: List<Any?>, defaults: IntArray): Any? =
        try {
            if (defaults.all { it == 0 }) {
                method.apply { isAccessible = true }.invoke(receiver, *values.toTypedArray())
            } else {
                val self = if (Modifier.isStatic(method.modifiers)) emptyList() else listOf(receiver)
                val types = self.map { owner } + method.parameterTypes + defaults.map { Integer.TYPE } + Any::class.java
                val filling = owner.getDeclaredMethod(method.name + "\$default", *types.toTypedArray())
                filling
                    .apply {
                        isAccessible = true
                    }
                    .invoke(null, *(self + values + defaults.toList() + null).toTypedArray())
            }
        } catch (e: InvocationTargetException) {
            throw e.targetException
        }

    private fun argument(given: Any?, parameter: Signature.Parameter, type: Class<*>): Any? =
        when {
            parameter.shape == Signature.Shape.VARARG -> {
                val elements = (given as List<*>?).orEmpty()
                Arrays.newInstance(type.componentType, elements.size).also { array ->
                    elements.forEachIndexed { index, element -> Arrays.set(array, index, element) }
                }
            }

            given == null -> if (type.isPrimitive) Arrays.get(Arrays.newInstance(type, 1), 0) else null

            parameter.shape == Signature.Shape.SET -> (given as List<*>).toSet()

            else -> given
        }

    private fun optionFor(parameter: Signature.Parameter): Option<*>? {
        val type = runCatching { Class.forName(parameter.type, false, owner.classLoader) }.getOrNull()
        if (type == null || !Pipelines.isOptionType(type)) return null
        val one = parameter.shape == Signature.Shape.ONE
        val option = if (one) Option.of(parameter.name, type) else Option.listOf(parameter.name, type)
        val optional = parameter.hasDefault || parameter.isNullable || parameter.shape == Signature.Shape.VARARG
        return if (optional) option else option.required()
    }

    internal companion object {
        fun of(function: KFunction<*>, declarationOf: (Method) -> Declaration?): TaskFunction =
            find(function, declarationOf)?.checked()
                ?: throw KpipeException(
                    "::${function.name} cannot be a task",
                    "refer to a top-level Kotlin function or to a method of an object, or wrap the call in suspend { }",
                )

        /** Returns null for a local function, a Java method, and a method that is bound to no object. */
        fun find(function: Function<*>, declarationOf: (Method) -> Declaration? = { null }): TaskFunction? {
            val reference = function as? CallableReference ?: return null
            val receiver = reference.boundReceiver.takeIf { it !== CallableReference.NO_RECEIVER }
            val declared = (reference.owner as? ClassBasedDeclarationContainer)?.jClass ?: return null
            for (owner in generateSequence(declared) { it.superclass }) {
                val known = (owner.classLoader as? Signature.Source)?.signatures(owner.name)
                val signature =
                    (known ?: KotlinMetadata.signatures(owner, declarationOf)).find { it.method == reference.signature }
                val found = TaskFunction(owner, receiver, signature ?: continue)
                return found.takeIf { receiver != null || Modifier.isStatic(found.method().modifiers) }
            }
            return null
        }
    }
}

internal fun Method.nameAndDescriptor(): String =
    parameterTypes.joinToString("", "$name(", ")${returnType.descriptorString()}") { it.descriptorString() }
