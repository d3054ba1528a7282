package kpipe.host

import io.kotest.core.TestConfiguration
import io.kotest.engine.spec.tempdir
import java.io.File
import kpipe.host.imports.LockMode
import kpipe.host.install.Installation
import kpipe.host.source.Diagnostic
import kpipe.host.source.ScriptException
import kpipe.task.Pipeline

/** Loads small projects with one real compiler. */
class Scripts(private val spec: TestConfiguration) {
    private val host = spec.autoClose(ScriptHost(Installation(spec.tempdir().toPath()), LockMode.EXTEND))

    /** Returns the names of the tasks of a script that loads. */
    fun tasks(main: String, vararg modules: Pair<String, String>): List<String> =
        load(main, modules).first.tasks().map { it.name }

    /** Returns the errors of a script, or else its warnings, each with its place, the text there and its help. */
    fun report(main: String, vararg modules: Pair<String, String>): String =
        try {
                load(main, modules).second.warnings()
            } catch (e: ScriptException) {
                e.diagnostics()
            }
            .joinToString("\n", transform = ::spell)

    private fun load(main: String, modules: Array<out Pair<String, String>>): Pair<Pipeline, LoadedScript> {
        val root = spec.tempdir()
        for ((path, text) in modules.toList() + ("pipeline.kts" to main)) {
            File(root, path).apply { parentFile.mkdirs() }.writeText(text.trimIndent())
        }
        val pipeline = Pipeline.create(root.toPath())
        return pipeline to host.load(root.resolve("pipeline.kts").toPath(), pipeline, emptyList()) {}
    }

    private fun spell(problem: Diagnostic): String {
        val place = problem.place()?.run { "${path()}:${line()} <${lineText().drop(column() - 1).take(width())}> " }
        return (if (problem.isError) "" else "warning: ") +
            place.orEmpty() +
            problem.message() +
            problem.help()?.let { "\nhelp: $it" }.orEmpty()
    }
}
