package kpipe.host

import java.io.File
import java.util.concurrent.CopyOnWriteArrayList
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.Plan
import kpipe.task.RunOptions

/** A folder with a real script in it, which each build loads afresh, as a new process would. */
class ScriptProject(val root: File, private val host: ScriptHost, private val cache: File) {
    private val events = CopyOnWriteArrayList<Event>()

    fun write(path: String, text: String) = root.resolve(path).apply { parentFile.mkdirs() }.writeText(text)

    fun edit(path: String, vararg changes: Pair<String, String>) {
        for ((old, new) in changes) {
            val text = root.resolve(path).readText()
            check(old in text) { "$path lacks $old" }
            write(path, text.replace(old, new))
        }
    }

    /** Runs all tasks in order, and returns the names of the cached ones that were not skipped. */
    fun build(options: RunOptions = RunOptions.defaults()): Set<String> {
        events.clear()
        Pipeline.create(root.toPath()).use { pipeline ->
            pipeline.on { events += it }
            host.load(root.resolve("pipeline.kts").toPath(), pipeline, emptyList()) {}
            val tasks = pipeline.tasks().sortedBy { it.name }
            pipeline.run(Plan.series(*tasks.toTypedArray()), options.cacheFolder(cache.toPath()))
        }
        return events
            .filterIsInstance<Event.TaskExplained>()
            .filter { it.text().startsWith("runs: ") }
            .map { it.task() }
            .toSet()
    }

    fun explanations(task: String) =
        events.filterIsInstance<Event.TaskExplained>().filter { it.task() == task }.map { it.text() }

    fun outputs() =
        root.resolve("out").walk().filter { it.isFile }.associate { it.relativeTo(root).path to it.readText() }
}
