package kpipe.dsl

import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.asFlow
import kpipe.file.PipeFile
import kpipe.flow.Coroutines
import kpipe.flow.FileStep
import kpipe.flow.Pipe
import kpipe.flow.Stage
import kpipe.step.Steps

/** Adds a stage to a flow. */
public fun <I, O> Flow<I>.pipe(stage: Stage<I, O>): Flow<O> = Pipe.from(this).through(stage).asFlow()

/** Changes each file, or drops it for null. Runs on all cores, and keeps the order. */
public fun FileFlow.mapFile(transform: suspend (PipeFile) -> PipeFile?): FileFlow =
    pipe(FileStep { file, _ -> Coroutines.await { transform(file) } })

/** Edits each text file, and keeps its encoding, mark and line ends. Runs on all cores, and keeps the order. */
public fun FileFlow.mapText(edit: suspend (String) -> String): FileFlow =
    pipe(Steps.mapText { text -> Coroutines.await { edit(text) } })

/** Replaces every occurrence in each text file. Both texts are literal. */
public fun FileFlow.replace(old: String, new: String): FileFlow = pipe(Steps.replace(old, new))

/** Joins the text files into one. No input gives no file. */
public fun FileFlow.concat(name: String, separator: String = "\n"): FileFlow = pipe(Steps.concat(name, separator))

/** Compresses each file and adds `.gz` to its name. */
public fun FileFlow.gzip(level: Int = 6): FileFlow = pipe(Steps.gzip(level))
