package kpipe.testkit

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith
import kotlin.time.Duration.Companion.milliseconds

/** A shell script stands in for kpipe here, so that each order of output can be staged. */
class PipelineRunSpec :
    FunSpec({
        suspend fun playing(script: String, checks: suspend PipelineRun.() -> Unit = {}) =
            pipelineTest(script = null) { kpipe(launcher = listOf("sh", "-c", script, "kpipe"), checks = checks) }

        suspend fun failure(script: String, checks: suspend PipelineRun.() -> Unit = {}) =
            shouldThrow<AssertionError> { playing(script, checks) }.message!!.lines().first()

        fun event(kind: String) = "echo '{\"version\":1,\"event\":\"$kind\"}'"

        test("messages must come in order, and each counts once") {
            playing("echo a; echo b") { message("a").also { message(Regex("^b$")) } }
            failure("echo a; echo b") { message("b").also { message("a") } } shouldBe
                "never saw \"a\": it ended with exit code 0"
            failure("echo a") { repeat(2) { message("a") } } shouldStartWith "never saw \"a\""
        }

        test("queues may interleave, but each keeps its order") {
            playing("echo a1 b1 b2 a2") { parallel(listOf("a1", "a2"), listOf("b1", Regex("b2"))) }
            failure("echo a2 a1") { parallel(listOf("a1", "a2")) } shouldBe "saw \"a2\" before \"a1\""
        }

        test("a forbidden text fails the test, whether it came earlier or comes later") {
            val forbidden = "saw \"bad\", which was never to appear"
            failure("echo bad; echo a") { message("a").also { never("bad") } } shouldBe forbidden
            failure("until [ -f go ]; do sleep 0.01; done; echo bad") {
                never("bad").also { writeFile("go", "") }
            } shouldBe forbidden
        }

        test("an exit code must be 0 or the one that is expected") {
            playing("exit 3") { exits(3) }
            failure("exit 3") shouldBe "kpipe ended with exit code 3; if that is right, say exits(3)"
            failure("exit 3") { exits(1) } shouldBe "kpipe ended with exit code 3, not 1"
        }

        test("a hang is a failure, and the process is ended") {
            var process: ProcessHandle? = null
            failure("exec sleep 600") {
                process = ProcessHandle.of(pid).get()
                timeout = 50.milliseconds
                exits(0)
            } shouldBe "kpipe never ended within 50ms"
            process!!.isAlive shouldBe false
        }

        test("after an action, idle waits for the round that the action starts, and events stay out of the output") {
            val round = "${event("changed")}; printf rebuilt; ${event("watching")}"
            playing("${event("watching")}; until [ -f go ]; do sleep 0.01; done; $round; exec sleep 600") {
                idle()
                writeFile("go", "")
                idle()
                output shouldBe "rebuilt"
            }
        }
    })
