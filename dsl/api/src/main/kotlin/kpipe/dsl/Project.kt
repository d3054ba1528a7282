package kpipe.dsl

import java.nio.charset.Charset
import java.time.Instant
import kpipe.file.DeleteOptions
import kpipe.flow.Context
import kpipe.flow.Coroutines
import kpipe.process.ExecOptions
import kpipe.process.Programs
import kpipe.task.TaskContext

/** Removes files and folders. It refuses the project root and anything outside it, unless [force] is set. */
public suspend fun delete(vararg globs: String, dot: Boolean = false, force: Boolean = false): Unit = withTask {
    delete(DeleteOptions.defaults().dot(dot).force(force), *globs)
}

/** Runs a program, with no shell. A non-zero exit fails the task. */
public suspend fun exec(vararg argv: String, dir: String = ".", env: Map<String, String> = emptyMap()): Unit =
    withTask {
        Programs.exec(ExecOptions.defaults().dir(dir).env(env), *argv)
    }

/** Runs a command line in the system's shell. A non-zero exit fails the task. */
public suspend fun shell(commandLine: String, dir: String = ".", env: Map<String, String> = emptyMap()): Unit =
    withTask {
        Programs.shell(ExecOptions.defaults().dir(dir).env(env), commandLine)
    }

/** An environment variable, or null if it is not set. A recorded read. */
public suspend fun env(name: String): String? = withTask { env(name) }

/** A file's text: UTF-8, unless a byte-order mark or [charset] says otherwise. A recorded read. */
public suspend fun readText(path: String, charset: Charset? = null): String = withTask { readText(path, charset) }

/** Records files that the task's programs read, which kpipe cannot see. Call it before they run. */
public fun inputs(vararg globs: String): Unit = Context.current().inputs(*globs)

/** Declares the files that the task's programs write, so that they are stored and restored. Call it before they run. */
public fun outputs(vararg globs: String): Unit = Context.current().outputs(*globs)

/** When this task's last success began, in this or any earlier process; null if it has had none. */
public fun lastRun(): Instant? = TaskContext.currentLastRun()

internal suspend fun <T> withTask(call: Context.() -> T): T = Coroutines.blocking { Context.current().call() }
