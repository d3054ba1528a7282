package kpipe.flow

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.collections.shouldContainExactlyInAnyOrder
import io.kotest.matchers.shouldBe
import java.util.concurrent.CopyOnWriteArrayList

/** Checks in which order a stage's handler is called, and who is blamed for a failure. */
class StageLifeSpec :
    FunSpec({
        val calls = CopyOnWriteArrayList<String>()
        beforeTest { calls.clear() }

        /** Returns a stage that notes each call, and fails in the one that is named. */
        fun noting(name: String, failsIn: String = "") =
            Stage<Int, Int> {
                    fun note(call: String) = calls.add("$name $call").also { check(call != failsIn) { "no $call" } }
                    note("open")
                    object : Stage.Handler<Int, Int> {
                        override fun onItem(item: Int, out: Emitter<Int>) = note("item").let { out.emit(item) }

                        override fun onEnd(out: Emitter<Int>) {
                            note("end")
                        }

                        override fun close() {
                            note("close")
                        }
                    }
                }
                .named(name)

        /** Hides a chain behind one stage, as a plugin does, so that the flow cannot take it apart. */
        fun wrapped(chain: Stage<Int, Int>) = Stage<Int, Int> { chain.open(it) }

        fun run(stage: Stage<Int, Int>) = Pipe.of(listOf(1)).through(stage).toList()

        test("a failure names the stage in which it happened, and each stage that was opened is closed") {
            for (call in listOf("open", "item", "end", "close")) {
                calls.clear()
                val failure = shouldThrow<StepException> { run(noting("a").then(noting("b", call)).then(noting("c"))) }
                (failure.step to failure.message) shouldBe ("b" to "no $call")
                val opened = calls.filter { it.endsWith("open") && it != "b $call" }
                calls.filter { it.endsWith("close") } shouldContainExactlyInAnyOrder
                    opened.map { it.replace("open", "close") }
            }
        }

        test("a wrapped chain calls its stages in order, and closes the second if the first cannot open") {
            run(wrapped(noting("a").then(noting("b")))) shouldBe listOf(1)
            calls.drop(2) shouldBe listOf("a item", "b item", "a end", "b end", "a close", "b close")
            calls.clear()
            shouldThrow<StepException> { run(wrapped(noting("a", "open").then(noting("b")))) }
            calls shouldBe listOf("b open", "a open", "b close")
        }

        test("in a wrapped chain, either stage may recover from an earlier failure") {
            val recovering =
                Stage<Int, Int> {
                    object : Stage.Handler<Int, Int> {
                        override fun onItem(item: Int, out: Emitter<Int>) = out.emit(item)

                        override fun onUpstreamError(error: Throwable, out: Emitter<Int>) = out.emit(-1)
                    }
                }
            run(noting("bad", "item").then(wrapped(recovering.then(noting("b"))))) shouldBe listOf(-1)
            calls shouldContainAll listOf("b item", "b end")
            run(noting("bad", "item").then(wrapped(noting("a").then(recovering)))) shouldBe listOf(-1)
            ("a end" in calls) shouldBe false
        }

        test("a stage cannot swallow the failure of a later one") {
            val swallowing = Stage<Int, Int> { Stage.Handler { item, out -> runCatching { out.emit(item) } } }
            shouldThrow<StepException> { run(swallowing.then(noting("b", "item"))) }.step shouldBe "b"
        }

        test("a filter's rejected files are refused until it has seen them all") {
            val filter = FileFilter.of("*.js")
            val files = FilePipe.files(listOf("a.txt", "b.js", "c.txt").map { Context.current().newFile(it, "") })
            fun refusal() = shouldThrow<StepException> { filter.rejected().drain() }.message
            refusal() shouldBe "the filter has not run yet"
            shouldThrow<StepException> {
                files.filter(filter).pipe(Stage { Stage.Handler { _, _ -> error("no") } }).drain()
            }
            refusal() shouldBe "the filter has not seen all of its files"
            files.filter(filter).drain()
            filter.rejected().toList().map { it.name } shouldBe listOf("a.txt", "c.txt")
            shouldThrow<StepException> { files.filter(filter).filter(filter).drain() }.message shouldBe
                "this filter is already at work"
        }
    })
