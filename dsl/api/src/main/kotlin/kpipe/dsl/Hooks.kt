package kpipe.dsl

import kpipe.file.PipeFile
import kpipe.flow.Action
import kpipe.flow.Coroutines
import kpipe.step.Hooks

/** Calls [action] for each file in order, and waits for it before the file goes on. Like every step it is lazy. */
public fun FileFlow.forEach(action: suspend (PipeFile) -> Unit): FileFlow = pipe(Hooks.forEach(blocking(action)))

/** Calls the functions side by side for each file, and waits for all of them before the file goes on. */
public fun FileFlow.forEach(vararg actions: suspend (PipeFile) -> Unit): FileFlow =
    pipe(Hooks.forEach(*actions.map(::blocking).toTypedArray()))

/** Calls [action] for the first file, and waits for it before that file goes on. */
public fun FileFlow.forFirst(action: suspend (PipeFile) -> Unit): FileFlow = pipe(Hooks.forFirst(blocking(action)))

/** Calls the functions side by side for the first file, and waits for all of them before it goes on. */
public fun FileFlow.forFirst(vararg actions: suspend (PipeFile) -> Unit): FileFlow =
    pipe(Hooks.forFirst(*actions.map(::blocking).toTypedArray()))

/** Calls [action] once after the last file. It is called for an empty flow too, but not after a failure. */
public fun FileFlow.atEnd(action: suspend () -> Unit): FileFlow = pipe(Hooks.atEnd({ Coroutines.await(action) }))

/** Calls the functions side by side after the last file, unless the flow has failed. */
public fun FileFlow.atEnd(vararg actions: suspend () -> Unit): FileFlow =
    pipe(Hooks.atEnd(*actions.map { Action { Coroutines.await(it) } }.toTypedArray()))

private fun blocking(action: suspend (PipeFile) -> Unit) = Hooks.FileAction { file ->
    Coroutines.await { action(file) }
}
