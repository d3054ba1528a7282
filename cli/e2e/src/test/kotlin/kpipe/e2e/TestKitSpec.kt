package kpipe.e2e

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import javax.xml.parsers.DocumentBuilderFactory
import kotlin.time.Duration.Companion.milliseconds
import kpipe.testkit.pipelineTest

class TestKitSpec :
    FunSpec({
        suspend fun fails(part: String, check: suspend () -> Unit) =
            shouldThrow<AssertionError> { check() }.message.also { it shouldContain part }

        withScript("cli", "each check on a process can fail, and shows the transcript") {
            fails("never saw \"Finished 'other'\": it ended with exit code 0") {
                run("build") { message("Finished 'other'") }
            } shouldContain "Starting 'build'"
            fails("never saw \"Starting\"") { run("build") { listOf("Finished", "Starting").forEach { message(it) } } }
            fails("which was never to appear") { run("build") { never("Finished") } }
            fails("saw \"Starting\" before \"Finished\"") {
                run("build") { parallel(listOf("Finished", "Starting"), listOf("Using")) }
            }
            fails("exit code 0, not 1") { run("build") { exits(1) } }
            fails("say exits(2)") { run("none") }
            var child = 0L
            fails("never went idle within 50ms") {
                run("lingers") {
                    message("ready")
                    child = readFile("child").trim().toLong()
                    timeout = 50.milliseconds
                    idle()
                }
            }
            ProcessHandle.of(child).flatMap { it.info().command() }.isPresent shouldBe false
        }

        test("kpipe test prints each result, writes JUnit XML, and fails with a test or without one") {
            pipelineTest("$EXAMPLES/shared-module/app/pipeline.kts", listOf("src/*")) {
                kpipe("test") { message("found no tests").also { exits(1) } }
                writeFile(
                    "test/app.test.kts",
                    """
                    test("builds") { pipelineTest(sources = listOf("src/**")) { run { message("Finished 'default'") }; isFound("dist/app.js") } }
                    context("flows") {
                        test("<fails>") { flowOf(1).shouldProduce(2) }
                        xtest("later") { listOf(1) shouldHaveSize 2 }
                    }
                    """
                        .trimIndent(),
                )
                kpipe("test", "other") { message("found no tests").also { exits(1) } }
                kpipe("test", "app", "--junit", "out/junit.xml") {
                    parallel(
                        listOf(
                            "passed  builds",
                            "FAILED  flows > <fails>",
                            "should be 2",
                            "--> test/app.test.kts:3",
                            "1 passed, 1 failed, 1 skipped",
                        )
                    )
                    exits(1)
                }
                val xml =
                    DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(dir.resolve("out/junit.xml").toFile())
                listOf("testcase", "failure", "skipped").map { xml.getElementsByTagName(it).length } shouldBe
                    listOf(3, 1, 1)
            }
        }
    })
