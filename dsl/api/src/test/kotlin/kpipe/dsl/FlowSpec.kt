package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.comparables.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.CyclicBarrier
import java.util.concurrent.TimeUnit
import java.util.concurrent.atomic.AtomicInteger
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.count
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeoutOrNull
import kpipe.KpipeException
import kpipe.flow.StepException

class FlowSpec :
    FunSpec({
        fun numbered(count: Int) = flow { repeat(count) { emit(pipeFile("$it", "$it")) } }

        scenario("a last step that only looks sees every file, in order") {
            for (count in listOf(0, 1, 17, 10_000)) {
                val seen = ArrayList<String>()
                inTask { numbered(count).mapFile { it }.mapText { "$it!" }.onEach { seen += it.text() } }
                seen shouldBe List(count) { "$it!" }
            }
        }

        scenario("files are worked on side by side, and still come in order") {
            val together = CyclicBarrier(3)
            val lastIsDone = CompletableDeferred<Unit>()
            inTask(jobs = 3) {
                numbered(3)
                    .mapFile { file ->
                        together.await(30, TimeUnit.SECONDS)
                        if (file.name == "2") lastIsDone.complete(Unit) else lastIsDone.await()
                        file
                    }
                    .relatives()
            } shouldBe listOf("0", "1", "2")
        }

        scenario("neighbouring steps handle a file on one thread") {
            val thread = attributeKey<Thread>("thread")
            inTask {
                numbered(500)
                    .mapFile { it.withAttribute(thread, Thread.currentThread()) }
                    .mapFile { file ->
                        file.takeIf {
                            it.attributes[thread] != Thread.currentThread()
                        }
                    }
                    .count()
            } shouldBe 0
        }

        scenario("a slow reader holds an endless source back, and stopping stops it") {
            val made = AtomicInteger()
            inTask {
                numbered(Int.MAX_VALUE)
                    .onEach { made.incrementAndGet() }
                    .mapFile { it }
                    .onEach { delay(5) }
                    .take(5)
                    .count()
            } shouldBe 5
            made.get() shouldBeLessThan 300
        }

        scenario("a result does not wait for the next input") {
            inTask {
                flow { emit(pipeFile("a", "")).also { awaitCancellation() } }.mapFile { it }.first().name
            } shouldBe "a"
        }

        scenario("the first failure in file order is reported, and the other work is stopped") {
            val laterFailed = CompletableDeferred<Unit>()
            val error =
                shouldThrow<StepException> {
                    inTask(jobs = 3) {
                        numbered(100).mapFile { file ->
                            when (file.name) {
                                "40" -> laterFailed.await().also { error("first") }
                                "41" -> Thread.sleep(Long.MAX_VALUE)
                                "42" -> laterFailed.complete(Unit).also { error("later") }
                            }
                            file
                        }
                    }
                }
            listOf(error.step, error.file, error.message) shouldBe listOf("mapFile", "40", "40: first")
        }

        scenario("a timeout interrupts a step that blocks") {
            inTask {
                withTimeoutOrNull(50) { numbered(4).mapFile { it.also { Thread.sleep(Long.MAX_VALUE) } }.drain() }
            } shouldBe null
        }

        scenario("steps reach the task from any dispatcher", "a", "b") {
            inTask {
                withContext(Dispatchers.Default) { src("a").mapText { readText("b") }.concat("c").texts() }
            } shouldBe listOf("b")
            inTask { runBlocking { src("a").mapText { readText("b") }.concat("c").texts() } } shouldBe listOf("b")
        }

        scenario("a flow that nothing runs fails the task, except what dest returns", "a") {
            failure { src("a").replace("a", "b").let {} }.run { (this as StepException).step to message } shouldBe
                ("replace" to "this flow was built but never run")
            failure { src("a").map { it }.let {} }.help shouldContain "drain()"
            failure { src("a").dest("out").gzip().let {} }.message shouldContain "never run"
            inTask { src("a").dest("out").let {} }
        }

        test("steps work outside a task, and the disk says that it needs one") {
            flowOf(pipeFile("a", "x")).replace("x", "y").texts() shouldBe listOf("y")
            shouldThrow<KpipeException> { src("a").drain() }.message shouldContain "only be reached from a task"
        }
    })
