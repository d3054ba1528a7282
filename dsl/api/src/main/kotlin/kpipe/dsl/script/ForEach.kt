package kpipe.dsl.script

import kpipe.dsl.FileFlow
import kpipe.dsl.hook
import kpipe.dsl.pipe
import kpipe.file.PipeFile
import kpipe.step.Hooks

/**
 * Calls [action] for each file in order, and waits for it, and for a job or future that it returns, before the file
 * goes on unchanged. It warns if the function returns a changed copy of its file.
 */
public fun <R> FileFlow.forEach(action: suspend (PipeFile) -> R): FileFlow =
    pipe(Hooks.forEach(hook("forEach", action)))
