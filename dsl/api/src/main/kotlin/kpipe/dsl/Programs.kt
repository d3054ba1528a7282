package kpipe.dsl

import kpipe.file.PipeFile
import kpipe.flow.Context
import kpipe.flow.Coroutines
import kpipe.process.ExecOptions
import kpipe.process.Programs

/**
 * Runs a program, with no shell. A non-zero exit fails the task. Unless [trace] is false, a cached task records what
 * the program reads, writes and prints.
 */
public suspend fun exec(
    vararg argv: String,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    trace: Boolean = true,
): Unit = withTask { Programs.exec(options(dir, env, trace), *argv) }

/** As [exec], for a command line that the system's shell reads. */
public suspend fun shell(
    commandLine: String,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    trace: Boolean = true,
): Unit = withTask { Programs.shell(options(dir, env, trace), commandLine) }

/** As [exec], but returns the program's standard output, less its last line end. */
public suspend fun capture(
    vararg argv: String,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    trace: Boolean = true,
): String = withTask { Programs.capture(options(dir, env, trace), *argv) }

/**
 * Sends each file through a program's standard input and output, several at a time and with no shell. Where an argument
 * holds `{in}` or `{out}`, the path of a file takes the place of that stream. With [inFileFolder], the program starts
 * in the folder that the file came from.
 */
public fun FileFlow.command(
    vararg argv: String,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    inFileFolder: Boolean = false,
    trace: Boolean = true,
): FileFlow = pipe(Programs.command(options(dir, env, trace).inFileFolder(inFileFolder), *argv))

/**
 * As the other form, with arguments made for each file. No text of its path is taken for a placeholder or an option.
 */
public fun FileFlow.command(
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    inFileFolder: Boolean = false,
    trace: Boolean = true,
    argv: suspend (PipeFile) -> List<String>,
): FileFlow = pipe(Programs.command(options(dir, env, trace).inFileFolder(inFileFolder), arguments(argv)))

/**
 * Hands each file to a checker, on its standard input or as `{in}`. The files pass unchanged, and what the program
 * prints is shown under the file's name. The flow fails at its end if any run failed.
 */
public fun FileFlow.inspect(
    vararg argv: String,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    inFileFolder: Boolean = false,
    trace: Boolean = true,
): FileFlow = pipe(Programs.inspect(options(dir, env, trace).inFileFolder(inFileFolder), *argv))

/** As the other form, with arguments made for each file. */
public fun FileFlow.inspect(
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    inFileFolder: Boolean = false,
    trace: Boolean = true,
    argv: suspend (PipeFile) -> List<String>,
): FileFlow = pipe(Programs.inspect(options(dir, env, trace).inFileFolder(inFileFolder), arguments(argv)))

/** From this call on, these files and folders are neither inputs nor outputs of the task, as a tool's cache is not. */
public fun untracked(vararg globs: String): Unit = Context.current().untracked(*globs)

private fun options(dir: String, env: Map<String, String>, trace: Boolean) =
    ExecOptions.defaults().dir(dir).env(env).trace(trace)

private fun arguments(argv: suspend (PipeFile) -> List<String>) = Programs.Arguments { file ->
    Coroutines.await { argv(file) }
}
