package kpipe.testkit

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.IOException
import kotlin.time.Duration.Companion.milliseconds
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.emptyFlow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.test.currentTime
import kotlinx.coroutines.test.runTest
import kpipe.dsl.attributeKey
import kpipe.dsl.pipeFile
import kpipe.dsl.plugin
import kpipe.dsl.stage
import kpipe.flow.PluginException

private data class Person(val name: String, val age: Int? = null)

suspend fun fails(part: String, check: suspend () -> Any?) =
    shouldThrow<AssertionError> { check() }.message shouldContain part

@OptIn(kotlinx.coroutines.ExperimentalCoroutinesApi::class)
class FlowAssertionsSpec :
    FunSpec({
        val endless = generateSequence(1) { it + 1 }.asFlow()
        val broken = flow {
            emit(1)
            error("broken")
        }

        test("shouldProduce wants these values and no others, in order") {
            flowOf(1, 2).shouldProduce(1, 2)
            emptyFlow<Int>().shouldProduce()
            fails("value 1 should be 2, but it is 1\nthe flow produced:\n  1") { flowOf(1, 2).shouldProduce(2, 1) }
            fails("never saw 3") { flowOf(1, 2).shouldProduce(1, 2, 3) }
            fails("no more than 1") { endless.shouldProduce(1) }
            fails("it failed: broken") { broken.shouldProduce(1) }
            fails("still running after 20ms") {
                flow<Int> { awaitCancellation() }.shouldProduce(timeout = 20.milliseconds)
            }
        }

        test("with ends = false, an assertion settles on a flow that stays open") {
            val open = flow {
                emit(1)
                emit(2)
                awaitCancellation()
            }
            open.shouldProduce(1, 2, ends = false)
            open.shouldProduceExactly(1, 2, ends = false)
            fails("value 2 should be 3") { open.shouldProduce(1, 3, ends = false) }
            fails("say ends = false") { open.shouldProduce(1, 2, timeout = 500.milliseconds) }
        }

        test("bytes match the text that they spell") {
            flowOf("é".toByteArray(), okio.ByteString.of(97), "b").shouldProduce("é", "a", "b".toByteArray())
            flowOf(pipeFile("a", "text")).shouldProduce(mapOf("bytes" to "text"))
            fails("it is 1 bytes \"b\"") { flowOf("b".toByteArray()).shouldProduce("a") }
            fails("not equal") { flowOf<Any>("a".toByteArray()).shouldProduceExactly("a") }
        }

        test("values match partly, unless exactly") {
            val key = attributeKey<Int>("n")
            val file = pipeFile("a.txt", "A").withAttribute(key, 1)
            flowOf(mapOf("a" to mapOf("b" to 1, "c" to 2)), Person("x", 3), Person("y", 4), file, file)
                .shouldProduce(
                    mapOf("a" to mapOf("b" to 1)),
                    Person("x"),
                    mapOf("age" to 4),
                    pipeFile("a.txt", "A"),
                    mapOf("stem" to "a", key to 1),
                )
            fails("its text is \"A\"") { flowOf(file).shouldProduce(pipeFile("a.txt", "B")) }
            fails("its age is 3") { flowOf(Person("x", 3)).shouldProduce(Person("x", 4)) }
            fails("its b is missing") { flowOf(mapOf("a" to 1)).shouldProduce(mapOf("b" to null)) }
            flowOf(Person("x")).shouldProduceExactly(Person("x"))
            fails("not equal") { flowOf(Person("x", 3)).shouldProduceExactly(Person("x")) }
        }

        test("an endless flow can be waited on") {
            endless.shouldEventuallyProduce(5, 9)
            fails("never saw 5; it was still running") {
                endless.shouldEventuallyProduce(9, 5, timeout = 50.milliseconds)
            }
            endless.shouldProduce { if (it < 3) Verdict.WAIT else Verdict.DONE }
            fails("is wrong") { endless.shouldProduce { Verdict.WRONG } }
            fails("never done") { flowOf(1).shouldProduce { Verdict.WAIT } }
        }

        test("failures, stages and plugins") {
            broken.shouldFailWith<IllegalStateException>().message shouldBe "broken"
            plugin("kpipe-x") { onItem { error("no") } }
                .on(pipeFile("a", ""))
                .shouldFailWith<PluginException>()
                .file shouldBe "a"
            fails("expected a failure with IOException; it failed: broken") { broken.shouldFailWith<IOException>() }
            fails("expected a failure") { flowOf(1).shouldFailWith<Exception>() }
        }

        test("virtual time passes at once, through a stage too") {
            runTest {
                stage<Int, Int> { onItem { emit(it.also { delay(3_600_000) }) } }.on(1, 2).shouldProduce(1, 2)
                currentTime shouldBe 7_200_000
            }
        }
    })
