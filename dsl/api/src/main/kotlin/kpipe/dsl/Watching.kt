package kpipe.dsl

import kotlin.time.Duration
import kotlin.time.Duration.Companion.milliseconds
import kotlin.time.Duration.Companion.minutes
import kotlin.time.toJavaDuration
import kpipe.dsl.function.runBody
import kpipe.dsl.function.toPlan
import kpipe.flow.Coroutines
import kpipe.process.ExecOptions
import kpipe.task.Pipelines
import kpipe.task.TaskCode
import kpipe.task.TaskContext
import kpipe.watch.Change
import kpipe.watch.Ready
import kpipe.watch.Service
import kpipe.watch.WatchOptions
import kpipe.watch.Watcher

/**
 * Runs [task] whenever a file that matches is added, changed, touched or removed. Returns once the files are watched,
 * and keeps kpipe running until the watcher is closed.
 *
 * @param delay how long the files must rest before a run starts
 * @param queue false drops the changes that happen during a run, in place of running once more
 * @param ignoreInitial false starts with a run, for which every file counts as added
 * @param polling for file systems that send no events, such as network shares
 */
public fun watch(
    vararg globs: String,
    task: Function<*>,
    events: Set<Change.Kind> = Change.Kind.entries.toSet(),
    delay: Duration = 20.milliseconds,
    queue: Boolean = true,
    ignoreInitial: Boolean = true,
    polling: Boolean = false,
): Watcher = Watcher.start(globs.toList(), options(events, delay, queue, ignoreInitial, polling), task.toPlan())

/** Watches as the other `watch` does, and runs [onChange] as a task with each batch of changes. */
public fun watch(
    vararg globs: String,
    events: Set<Change.Kind> = Change.Kind.entries.toSet(),
    delay: Duration = 20.milliseconds,
    queue: Boolean = true,
    ignoreInitial: Boolean = true,
    polling: Boolean = false,
    onChange: suspend (List<Change>) -> Any?,
): Watcher =
    Watcher.start(globs.toList(), options(events, delay, queue, ignoreInitial, polling)) { changes ->
        Pipelines.planOf(
            object : TaskCode {
                override fun run(task: TaskContext) = runBody { onChange(changes) }

                override fun name() = "<watch>"
            }
        )
    }

/**
 * Starts a long-running program, and waits until it prints [readyWhen], if that is given. The program is stopped, with
 * all that it started, when this task runs again or kpipe ends.
 */
public suspend fun service(
    vararg argv: String,
    readyWhen: String? = null,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    timeout: Duration = 1.minutes,
): Service =
    start(
        argv,
        if (readyWhen == null) Ready.onceStarted() else Ready.onOutput(Regex.fromLiteral(readyWhen).toPattern()),
        dir,
        env,
        timeout,
    )

/** Starts a long-running program, and waits until its output matches [readyWhen]. It fails after [timeout]. */
public suspend fun service(
    vararg argv: String,
    readyWhen: Regex,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    timeout: Duration = 1.minutes,
): Service = start(argv, Ready.onOutput(readyWhen.toPattern()), dir, env, timeout)

/** Starts a long-running program, and waits for a condition such as `Ready.onPort(8080)`. It fails after [timeout]. */
public suspend fun service(
    vararg argv: String,
    readyWhen: Ready,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    timeout: Duration = 1.minutes,
): Service = start(argv, readyWhen, dir, env, timeout)

/** Starts a long-running program, and calls [readyWhen] repeatedly until it returns true. It fails after [timeout]. */
public suspend fun service(
    vararg argv: String,
    dir: String = ".",
    env: Map<String, String> = emptyMap(),
    timeout: Duration = 1.minutes,
    readyWhen: suspend () -> Boolean,
): Service = start(argv, Ready.onceTrue { Coroutines.await(readyWhen) }, dir, env, timeout)

private suspend fun start(
    argv: Array<out String>,
    ready: Ready,
    dir: String,
    env: Map<String, String>,
    timeout: Duration,
) = withTask { Service.start(ExecOptions.defaults().dir(dir).env(env), ready.timeout(timeout.toJavaDuration()), *argv) }

private fun options(
    events: Set<Change.Kind>,
    delay: Duration,
    queue: Boolean,
    ignoreInitial: Boolean,
    polling: Boolean,
) =
    WatchOptions.defaults()
        .events(events)
        .delay(delay.toJavaDuration())
        .queue(queue)
        .ignoreInitial(ignoreInitial)
        .polling(polling)
