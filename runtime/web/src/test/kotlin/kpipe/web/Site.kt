package kpipe.web

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Files
import java.util.concurrent.CopyOnWriteArrayList
import kpipe.KpipeException
import kpipe.disk.Scratch
import kpipe.file.PipeFile
import kpipe.file.SrcOptions
import kpipe.flow.FilePipe
import kpipe.flow.Stage
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.Project
import kpipe.task.RunOptions
import kpipe.task.TaskBody
import kpipe.testing.Needs

/** A project folder in which tasks run through the Java API. Each run has a new pipeline, as a new process would. */
class Site(val root: File) {
    private val events = CopyOnWriteArrayList<Event>()

    /** The warnings of the last run. */
    val warnings: List<String>
        get() = events.filterIsInstance<Event.Warning>().map { it.message() }

    /** Why the last run had to work, and on which files. */
    val explanations: List<String>
        get() = events.filterIsInstance<Event.TaskExplained>().map { it.text() }

    val options: RunOptions = RunOptions.defaults().cacheFolder(root.resolveSibling("cache").toPath())

    fun newPipeline(): Pipeline =
        Pipeline.create(root.toPath()).apply {
            events.clear()
            on { events += it }
            Project.of(this).identify(emptySet()) { "script" }
        }

    /** Runs the body as a cached task, and returns whether the task had to run. */
    fun cached(name: String = "build", body: TaskBody): Boolean {
        // A file that is as new as the run may have changed while a tool read it, and then nothing is cached.
        Thread.sleep(20)
        val pipeline = newPipeline()
        pipeline.run(pipeline.task(name).cache(true).does(body), options)
        return events.none { it is Event.TaskSkipped }
    }

    /** Runs the body as a plain task, and returns or throws as the body does. */
    fun <T> inTask(body: () -> T): T {
        var value: Result<T>? = null
        val pipeline = newPipeline()
        val task = pipeline.task("test").does(TaskBody { value = Result.success(body()) })
        pipeline.prepare(task, options).execute().tasks.firstNotNullOfOrNull { it.error() }?.let { throw it }
        return value!!.getOrThrow()
    }

    /** Sends the selected files through the steps, and returns the texts of the results by their relative paths. */
    fun texts(glob: String, vararg steps: Stage<PipeFile, PipeFile>): Map<String, String> = inTask {
        src(glob, *steps).toList().associate { it.relative to it.bytes().decodeToString() }
    }

    fun failure(glob: String, vararg steps: Stage<PipeFile, PipeFile>): KpipeException =
        shouldThrow<KpipeException> { texts(glob, *steps) }

    fun file(path: String): File = root.resolve(path)

    fun write(path: String, bytes: ByteArray) = file(path).apply { parentFile.mkdirs() }.writeBytes(bytes)

    fun write(vararg files: Pair<String, String>) = files.forEach { write(it.first, it.second.toByteArray()) }

    fun read(path: String): String = file(path).readText()

    /** Lets the project's scripts and tools load these npm packages. */
    fun install(vararg packages: String) {
        Files.createSymbolicLink(file("node_modules").toPath(), Needs.npm(*packages))
    }

    /** Runs Node in the project, and returns what it printed. */
    fun node(vararg arguments: String): String {
        val command = ProcessBuilder(Needs.tool("node").toString(), *arguments).directory(root)
        command.environment()["NODE_PATH"] = file("node_modules").path
        val process = command.redirectErrorStream(true).start()
        val output = process.inputStream.readBytes().decodeToString().trim()
        withClue(output) { process.waitFor() shouldBe 0 }
        return output
    }

    fun tree(folder: String): List<String> =
        file(folder).walk().filter { it.isFile }.map { it.relativeTo(file(folder)).path }.sorted().toList()
}

/** Kotest's own temporary folders will not do, since removing one follows the link to the shared `node_modules`. */
fun FunSpec.scenario(name: String, body: Site.() -> Unit) =
    test(name) {
        val folder = Files.createTempDirectory("kpipe-web").toRealPath().toFile()
        try {
            Site(folder.resolve("project").apply { mkdir() }).body()
        } finally {
            Scratch.removeTree(folder)
        }
    }

fun src(glob: String, vararg steps: Stage<PipeFile, PipeFile>): FilePipe =
    steps.fold(FilePipe.src(glob), FilePipe::pipe)

fun srcWithMaps(glob: String, vararg steps: Stage<PipeFile, PipeFile>): FilePipe =
    steps.fold(FilePipe.src(SrcOptions.defaults().sourcemaps(true), glob), FilePipe::pipe)

fun bytes(vararg values: Int) = ByteArray(values.size) { values[it].toByte() }

val BOM = bytes(0xEF, 0xBB, 0xBF)
val ESBUILD: EsbuildOptions = EsbuildOptions.defaults()
val SASS: SassOptions = SassOptions.defaults()
