package kpipe.node

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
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
import kpipe.task.Plan
import kpipe.task.Project
import kpipe.task.RunOptions
import kpipe.task.TaskBody
import kpipe.testing.Needs

typealias Step = Stage<PipeFile, PipeFile>

/** A project folder in which tasks run through the Java API. Its pipeline, and so its workers, last until [restart]. */
class NodeProject(val root: File) : AutoCloseable {
    val events = CopyOnWriteArrayList<Event>()
    val options: RunOptions = RunOptions.defaults().cacheFolder(root.resolveSibling("cache").toPath()).jobs(1)
    private var body: () -> Unit = {}

    var pipeline: Pipeline = newPipeline()
        private set

    val warnings: List<String>
        get() = events.filterIsInstance<Event.Warning>().map { it.message() }

    /** The files for which the last run's per-file steps were not taken from the cache. */
    val ranFor: String
        get() =
            events.filterIsInstance<Event.TaskExplained>().firstNotNullOfOrNull {
                Regex("ran its steps for (.*), and reused").find(it.text())?.groupValues?.get(1)
            } ?: "nothing"

    /** Starts over with a new pipeline, as a new process would. */
    fun restart() {
        pipeline.close()
        pipeline = newPipeline()
    }

    /** Runs the body as a plain task, and returns or throws as it does. */
    fun <T> inTask(options: RunOptions = this.options, code: () -> T): T {
        var value: Result<T>? = null
        run("plain", options) { value = Result.success(code()) }
        return value!!.getOrThrow()
    }

    /** Runs the body as a cached task, and returns whether that had to run. */
    fun cached(code: () -> Unit): Boolean {
        // A file that is as new as the run may have changed while a tool read it, and then nothing is cached.
        Thread.sleep(20)
        run("cached", options, code)
        return events.none { it is Event.TaskSkipped }
    }

    /** Sends the selected files through the steps, and returns the texts of the results by their relative paths. */
    fun texts(glob: String, vararg steps: Step): Map<String, String> = inTask {
        src(glob, *steps).toList().associate { it.relative to it.bytes().decodeToString() }
    }

    fun failure(glob: String, vararg steps: Step): KpipeException = shouldThrow<KpipeException> { texts(glob, *steps) }

    /** Writes a plugin that runs this code for each `file`, and passes the file on unless the code returns. */
    fun plugin(name: String, each: String, top: String = "", atEnd: String = "") =
        write(
            name to
                """
                const fs = require('fs');
                $top
                module.exports = (...args) => new (require('stream').Transform)({
                  objectMode: true,
                  transform(file, _, done) {
                    const text = String(file.contents), put = (value) => { file.contents = Buffer.from(String(value)) };
                    $each;
                    done(null, file);
                  },
                  flush(done) { $atEnd; done(); },
                });
                """
        )

    fun file(path: String): File = root.resolve(path)

    fun write(path: String, bytes: ByteArray) = file(path).apply { parentFile.mkdirs() }.writeBytes(bytes)

    fun write(vararg files: Pair<String, String>) = files.forEach { write(it.first, it.second.toByteArray()) }

    fun link(path: String, target: Any) {
        Files.createSymbolicLink(file(path).apply { parentFile.mkdirs() }.toPath(), File("$target").toPath())
    }

    fun read(path: String): String = file(path).readText()

    fun tree(folder: String): List<String> =
        file(folder).walk().filter { it.isFile }.map { it.relativeTo(file(folder)).path }.sorted().toList()

    override fun close() = pipeline.close()

    private fun run(task: String, options: RunOptions, code: () -> Unit) {
        events.clear()
        body = code
        val result = pipeline.prepare(Plan.named(task), options).execute()
        result.tasks.firstNotNullOfOrNull { it.error() }?.let { throw it }
    }

    private fun newPipeline(): Pipeline =
        Pipeline.create(root.toPath()).apply {
            on { events += it }
            Project.of(this).identify(emptySet()) { "script" }
            task("plain").does(TaskBody { body() })
            task("cached").cache(true).does(TaskBody { body() })
        }
}

/** A test in a new project. With [linked], its `node_modules` is the one that all tests share. */
fun FunSpec.scenario(name: String, vararg packages: String, linked: Boolean = true, body: NodeProject.() -> Unit) =
    test(name) {
        val modules = Needs.npm("gulp", *packages)
        // Kotest's tempdir() would follow the link to node_modules when it cleans up, and empty that folder.
        val folder = Files.createTempDirectory("kpipe-test-").toRealPath().toFile()
        try {
            NodeProject(folder.resolve("my project").apply { mkdir() }).use {
                if (linked) it.link("node_modules", modules)
                it.body()
            }
        } finally {
            Scratch.removeTree(folder)
        }
    }

fun src(glob: String, vararg steps: Step): FilePipe = steps.fold(FilePipe.src(glob), FilePipe::pipe)

fun srcWithMaps(glob: String, vararg steps: Step): FilePipe =
    steps.fold(FilePipe.src(SrcOptions.defaults().sourcemaps(true), glob), FilePipe::pipe)

fun js(code: String): JavaScript = JavaScript.of(code)

/** Both ways in which a plugin can be run. */
val MODES: Map<String, (String) -> Step> =
    mapOf("whole flow" to { Gulp.plugin(it) }, "per file" to { Gulp.perFile(it) })
