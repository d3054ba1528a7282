package kpipe.dsl

import java.util.concurrent.atomic.AtomicBoolean
import kpipe.dsl.function.awaited
import kpipe.file.PipeFile
import kpipe.flow.Action
import kpipe.flow.Coroutines
import kpipe.flow.TaskScope
import kpipe.step.Hooks

// Each result is an R, since a lambda that has to give an Any? may not hold a bare return@atEnd.

/**
 * Calls [action] for each file in order, and waits for it before the file goes on unchanged. Like every step it is
 * lazy. Scripts get [kpipe.dsl.script.forEach] in its place, which also looks at what the function returns.
 */
public fun FileFlow.forEach(action: suspend (PipeFile) -> Unit): FileFlow = pipe(Hooks.forEach(hook("forEach", action)))

/** Calls the functions side by side for each file, and waits for all of them before the file goes on. */
@JvmName("forEachAwaiting")
public fun <R> FileFlow.forEach(vararg actions: suspend (PipeFile) -> R): FileFlow =
    pipe(Hooks.forEach(*Array(actions.size) { hook("forEach", actions[it]) }))

/**
 * Calls [action] for the first file, and waits for it, and for a job or future that it returns, before that file goes
 * on.
 */
@JvmName("forFirstAwaiting")
public fun <R> FileFlow.forFirst(action: suspend (PipeFile) -> R): FileFlow =
    pipe(Hooks.forFirst(hook("forFirst", action)))

/** Calls the functions side by side for the first file, and waits for all of them before it goes on. */
@JvmName("forFirstAwaiting")
public fun <R> FileFlow.forFirst(vararg actions: suspend (PipeFile) -> R): FileFlow =
    pipe(Hooks.forFirst(*Array(actions.size) { hook("forFirst", actions[it]) }))

/**
 * Calls [action] once after the last file, and waits for it as [forFirst] does. It is called for an empty flow too, but
 * not after a failure.
 */
@JvmName("atEndAwaiting")
public fun <R> FileFlow.atEnd(action: suspend () -> R): FileFlow = pipe(Hooks.atEnd(hook(action)))

/** Calls the functions side by side after the last file, unless the flow has failed. */
@JvmName("atEndAwaiting")
public fun <R> FileFlow.atEnd(vararg actions: suspend () -> R): FileFlow =
    pipe(Hooks.atEnd(*Array(actions.size) { hook(actions[it]) }))

@Deprecated("Kept for callers that were compiled against 0.1.0.", level = DeprecationLevel.HIDDEN)
public fun FileFlow.forEach(vararg actions: suspend (PipeFile) -> Unit): FileFlow = forEach(*actions)

@Deprecated("Kept for callers that were compiled against 0.1.0.", level = DeprecationLevel.HIDDEN)
public fun FileFlow.forFirst(action: suspend (PipeFile) -> Unit): FileFlow = forFirst(action)

@Deprecated("Kept for callers that were compiled against 0.1.0.", level = DeprecationLevel.HIDDEN)
public fun FileFlow.forFirst(vararg actions: suspend (PipeFile) -> Unit): FileFlow = forFirst(*actions)

@Deprecated("Kept for callers that were compiled against 0.1.0.", level = DeprecationLevel.HIDDEN)
public fun FileFlow.atEnd(action: suspend () -> Unit): FileFlow = atEnd(action)

@Deprecated("Kept for callers that were compiled against 0.1.0.", level = DeprecationLevel.HIDDEN)
public fun FileFlow.atEnd(vararg actions: suspend () -> Unit): FileFlow = atEnd(*actions)

private fun hook(action: suspend () -> Any?) = Action { Coroutines.await { awaited(action()) } }

internal fun hook(step: String, action: suspend (PipeFile) -> Any?): Hooks.FileAction {
    val origin = Throwable()
    val hasWarned = AtomicBoolean()
    return Hooks.FileAction { file ->
        val result = Coroutines.await { awaited(action(file)) }
        val isCopy = result is PipeFile && result !== file && result.originPath == file.originPath
        if (isCopy && !hasWarned.getAndSet(true)) {
            val message = "$step drops the changed copy of ${file.originPath} that its function returns"
            TaskScope.current().warn(origin, "$message; to change files, use mapFile")
        }
    }
}
