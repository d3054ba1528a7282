package kpipe.examples

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Path
import kpipe.testkit.PipelineTest

/** Ends the same way as the command, and returns all that it printed. */
fun sh(dir: Path, command: String): String {
    val process = ProcessBuilder("sh", "-c", command).directory(dir.toFile()).redirectErrorStream(true).start()
    val output = process.inputStream.bufferedReader().readText()
    withClue("$command\n$output") { process.waitFor() shouldBe 0 }
    return output
}

fun isOnPath(program: String) = System.getenv("PATH").split(':').any { File(it, program).canExecute() }

/** A launcher that runs some shell commands first. */
fun after(
    commands: String,
    vararg wrapper: String,
) = listOf(*wrapper, "sh", "-c", "$commands; exec \"$0\" \"$@\"", kpipeLauncher().toString())

fun kpipeLauncher() = kpipe.testkit.kpipeLauncher()

/** A test of one of the scripts in src/test/pipelines. Tests share scripts, so that few need compiling. */
fun FunSpec.withScript(script: String, name: String, body: suspend PipelineTest.() -> Unit) =
    test(name) {
        kpipe.testkit.pipelineTest("src/test/pipelines/$script/pipeline.kts", body = body)
    }
