package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.TestConfiguration
import io.kotest.core.spec.style.FunSpec
import java.io.File
import java.nio.file.Files
import java.nio.file.Path
import java.util.concurrent.CopyOnWriteArrayList
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.toList
import kpipe.KpipeException
import kpipe.disk.Scratch
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.Plan
import kpipe.task.Project
import kpipe.task.RunOptions
import kpipe.task.RunResult

/** A project folder with a pipeline in it. */
class Sandbox(val root: File) {
    val events = CopyOnWriteArrayList<Event>()
    val pipeline = newPipeline()
    val warnings
        get() = events.filterIsInstance<Event.Warning>().map { it.message() }

    val logs
        get() = events.filterIsInstance<Event.Log>().map { it.message() }

    val explanations
        get() = events.filterIsInstance<Event.TaskExplained>().map { it.text() }

    val cache = root.resolveSibling("cache")

    fun newPipeline(code: String = "script"): Pipeline =
        Pipeline.create(root.toPath()).apply {
            on { events += it }
            Project.of(this).identify(emptySet()) { code }
        }

    fun options(): RunOptions = RunOptions.defaults().cacheFolder(cache.toPath())

    /** Runs the body as a task of this name in a fresh pipeline, as a new process would. */
    fun perform(name: String, cache: Boolean = true, code: String = "script", body: suspend () -> Any?) {
        events.clear()
        val pipeline = newPipeline(code)
        pipeline.run(pipeline.task(name, cache = cache, body = body), options())
    }

    /** Runs the body as a cached task of a fresh pipeline, as a new process would. Returns how that went. */
    fun cached(
        code: String = "script",
        options: RunOptions = options(),
        declare: Pipeline.() -> Unit = {},
        body: suspend () -> Any?,
    ): String {
        events.clear()
        val pipeline = newPipeline(code).apply(declare)
        pipeline.run(pipeline.task("cached", cache = true, body = body), options)
        val skip = events.filterIsInstance<Event.TaskSkipped>().find { it.task() == "cached" }
        return if (skip == null) "ran"
        else if (skip.restoredCount() == 0) "up to date" else "restored ${skip.restoredCount()}"
    }

    fun sh(command: String): String {
        val process = ProcessBuilder("sh", "-c", command).directory(root).redirectErrorStream(true).start()
        return process.inputStream.bufferedReader().readText().also {
            check(process.waitFor() == 0) { "$command: $it" }
        }
    }

    fun file(path: String) = root.resolve(path)

    fun write(path: String, bytes: ByteArray) = file(path).apply { parentFile.mkdirs() }.apply { writeBytes(bytes) }

    fun write(path: String, text: String = path) = write(path, text.toByteArray())

    fun link(path: String, target: String): Path =
        Files.createSymbolicLink(
            file(path)
                .apply {
                    parentFile.mkdirs()
                }
                .toPath(),
            Path.of(target),
        )

    fun read(path: String) = file(path).readText()

    fun tree(folder: String = ""): List<String> =
        file(folder)
            .walk()
            .onEnter {
                it.name != ".kpipe"
            }
            .filter { it.isFile }
            .map { it.relativeTo(file(folder)).path }
            .sorted()
            .toList()

    /** Runs the body as a task, and returns or throws as it does. */
    fun <T> inTask(jobs: Int = 0, body: suspend () -> T): T {
        var value: Result<T>? = null
        val pipeline = newPipeline()
        val task = pipeline.task("test") { body().also { value = Result.success(it) } }
        pipeline
            .prepare(task, RunOptions.defaults().jobs(jobs))
            .execute()
            .tasks
            .firstNotNullOfOrNull {
                it.error()
            }
            ?.let { throw it }
        return value!!.getOrThrow()
    }

    fun failure(body: suspend () -> Any?) = shouldThrow<KpipeException> { inTask(body = body) }

    fun paths(flow: () -> FileFlow) = inTask { flow().toList().map { it.toString() } }

    fun run(plan: Plan, options: RunOptions = RunOptions.defaults()): RunResult =
        pipeline
            .prepare(
                plan,
                options,
            )
            .execute()
}

/** Kotest's own clean-up would follow a link, such as one to the shared `node_modules`, and empty its target. */
fun TestConfiguration.sandbox(vararg files: String): Sandbox {
    val folder = Files.createTempDirectory("sandbox").toFile().canonicalFile
    afterSpec { Scratch.removeTree(folder) }
    return Sandbox(folder.resolve("project").apply { mkdir() }).apply { files.forEach { write(it) } }
}

fun FunSpec.scenario(name: String, vararg files: String, body: suspend Sandbox.() -> Unit) =
    test(name) {
        this@scenario.sandbox(*files).body()
    }

suspend fun FileFlow.relatives() = toList().map { it.relative }

suspend fun FileFlow.texts() = toList().map { it.text() }

fun bytes(vararg values: Int) = ByteArray(values.size) { values[it].toByte() }

val PNG = bytes(0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A, 0, 0, 0, 0x0D, 0x61, 0xFF)
val BOM = bytes(0xEF, 0xBB, 0xBF)

/** What steps have worked on. It is static, so it is no part of what their lambdas capture. */
object Work {
    private val done = CopyOnWriteArrayList<String>()

    fun note(what: String) = what.also(done::add)

    fun take() = done.sorted().also { done.clear() }
}
