package kpipe.e2e

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.nio.file.Path
import kotlin.io.path.name
import kpipe.testing.Needs
import kpipe.testkit.PipelineTest

/** Ends the same way as the command, and returns all that it printed. */
fun sh(dir: Path, command: String): String {
    val builder = ProcessBuilder("sh", "-c", command).directory(dir.toFile()).redirectErrorStream(true)
    // As the test kit does, so that no test starts from the results of another.
    builder.environment()["KPIPE_CACHE_GROUP"] =
        "${generateSequence(dir) { it.parent }.find { "kpipe-test-" in it.name } ?: dir}"
    val process = builder.start()
    val output = process.inputStream.bufferedReader().readText()
    withClue("$command\n$output") { process.waitFor() shouldBe 0 }
    return output
}

/** The folder of the example projects. Tests run in cli/e2e. */
const val EXAMPLES = "../../examples"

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

/** Skips the test unless it can mount a file system that only its own processes see. */
fun needsOwnMounts() = Needs.kernel("mounts in a user namespace", "unshare -rm mount -t tmpfs none /tmp")
