package kpipe.dsl

import kpipe.file.PipeFile
import kpipe.flow.Action
import kpipe.flow.Coroutines
import kpipe.step.Hooks

/** Calls [action] for each file, in order, and waits for it before the file goes on. A lazy step, like any other. */
public fun FileFlow.forEach(action: suspend (PipeFile) -> Unit): FileFlow = pipe(Hooks.forEach(blocking(action)))

/** Runs the functions side by side for each file. */
public fun FileFlow.forEach(vararg actions: suspend (PipeFile) -> Unit): FileFlow =
    pipe(Hooks.forEach(*actions.map(::blocking).toTypedArray()))

/** Calls [action] for the first file, and waits for it before that file goes on. */
public fun FileFlow.forFirst(action: suspend (PipeFile) -> Unit): FileFlow = pipe(Hooks.forFirst(blocking(action)))

public fun FileFlow.forFirst(vararg actions: suspend (PipeFile) -> Unit): FileFlow =
    pipe(Hooks.forFirst(*actions.map(::blocking).toTypedArray()))

/** Calls [action] once before the flow ends: also if it is empty, and not after a failure. */
public fun FileFlow.atEnd(action: suspend () -> Unit): FileFlow = pipe(Hooks.atEnd({ Coroutines.await(action) }))

public fun FileFlow.atEnd(vararg actions: suspend () -> Unit): FileFlow =
    pipe(Hooks.atEnd(*actions.map { Action { Coroutines.await(it) } }.toTypedArray()))

private fun blocking(action: suspend (PipeFile) -> Unit) = Hooks.FileAction { file ->
    Coroutines.await { action(file) }
}
