package kpipe.dsl.function

import java.util.concurrent.CompletionStage
import java.util.concurrent.Future
import kotlin.coroutines.Continuation
import kotlin.reflect.KFunction
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.Job
import kpipe.KpipeException
import kpipe.flow.Coroutines
import kpipe.task.Pipelines
import kpipe.task.Plan
import kpipe.task.TaskCode
import kpipe.task.TaskContext

/** Runs a task's body and returns its result. It also waits for a returned job, which the Java runtime cannot. */
internal fun runBody(body: suspend () -> Any?): Any? = Coroutines.await {
    when (val result = body()) {
        is Deferred<*> -> result.await()
        is Job -> result.awaitSuccess()
        is KFunction<*> -> result.toPlan()
        else -> result
    }
}

/** Waits for a job or a future, and returns its value. Any other result is returned as it is. */
internal suspend fun awaited(result: Any?): Any? =
    when (result) {
        is Deferred<*> -> result.await()
        is Job -> result.awaitSuccess()
        is Future<*> -> Coroutines.blocking { Coroutines.valueOf(result) }
        is CompletionStage<*> -> awaited(result.toCompletableFuture())
        else -> result
    }

/** Returns the plan that runs a function reference or a lambda as a task. A plan is returned as it is. */
internal fun Function<*>.toPlan(): Plan {
    if (this is Plan) return this
    TaskFunction.find(this)?.let {
        return Pipelines.planOf(it.checked())
    }
    return Pipelines.planOf(Lambda(this))
}

private suspend fun Job.awaitSuccess() {
    val ended = CompletableDeferred<Unit>()
    invokeOnCompletion { failure ->
        if (failure == null) {
            ended.complete(Unit)
        } else {
            ended.completeExceptionally(failure)
        }
    }
    ended.await()
}

/** A lambda or local function with no parameters. The same one named twice is one task. */
private class Lambda(private val function: Function<*>) : TaskCode {
    @Suppress("UNCHECKED_CAST")
    private val body: suspend () -> Any? =
        when {
            function is Function0<*> -> suspend { function() }

            function is Function1<*, *> && function.takesOnlyAContinuation() -> function as suspend () -> Any?

            else ->
                throw KpipeException(
                    "a lambda or local function with parameters cannot be a task",
                    "make it a top-level function, whose parameters become options, or wrap the call in suspend { }",
                )
        }

    override fun run(task: TaskContext): Any? = runBody(body)

    override fun name(): String = (function as? KFunction<*>)?.name ?: super.name()

    override fun equals(other: Any?): Boolean = other is Lambda && function == other.function

    override fun hashCode(): Int = function.hashCode()

    private fun Any.takesOnlyAContinuation() =
        this is Continuation<*> ||
            javaClass.declaredMethods.any { it.parameterTypes.singleOrNull() == Continuation::class.java }
}
