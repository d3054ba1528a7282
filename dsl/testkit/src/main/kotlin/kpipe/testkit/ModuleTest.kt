package kpipe.testkit

import java.nio.file.Files
import java.nio.file.Path
import java.nio.file.StandardCopyOption
import java.util.concurrent.CopyOnWriteArrayList
import kotlin.io.path.createDirectories
import kotlin.io.path.createParentDirectories
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.runInterruptible
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.Plan
import kpipe.task.Project
import kpipe.task.RunOptions
import kpipe.task.RunResult

/**
 * Gives [body] a fresh pipeline in a temporary folder, to hand to a module and run in this process.
 *
 * @param sources globs of files to copy there, from the project root under `kpipe test`, else from the working folder
 */
public suspend fun moduleTest(sources: List<String> = emptyList(), body: suspend ModuleTest.() -> Unit): Unit =
    inTemporaryFolder { temporary ->
        val dir = temporary.resolve("project").createDirectories()
        for (file in sourceFiles(testRoot(), sources)) {
            Files.copy(
                file,
                dir.resolve(testRoot().relativize(file)).createParentDirectories(),
                StandardCopyOption.COPY_ATTRIBUTES,
            )
        }
        val test = ModuleTest(dir, temporary.resolve("cache"))
        test.pipeline.use { test.body() }
    }

/** A project folder with a pipeline of its own, and a cache of its own. */
public class ModuleTest internal constructor(dir: Path, private val cache: Path) : ProjectFolder(dir) {
    private val heard = CopyOnWriteArrayList<Event>()

    /** The pipeline on which the test lets its module declare tasks. It is closed when the test ends. */
    public val pipeline: Pipeline =
        Pipeline.create(dir).apply {
            on { heard += it }
            Project.of(this).identify(emptySet()) { "one test" }
        }

    /** The events of all runs so far, in order. */
    public val events: List<Event>
        get() = heard.toList()

    /** Runs tasks one after another, and throws if one fails. Options are spelled as on the command line. */
    public suspend fun run(vararg tasks: String, options: Map<String, String> = emptyMap()): RunResult {
        val given =
            options.entries.fold(RunOptions.defaults().cacheFolder(cache)) { all, (name, value) ->
                all.option(name, value)
            }
        return runInterruptible(Dispatchers.IO) { pipeline.run(Plan.series(*tasks), given) }
    }
}
