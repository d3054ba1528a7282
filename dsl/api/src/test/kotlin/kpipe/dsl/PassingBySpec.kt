package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kotlin.random.Random
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.catch
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.flow.transform
import kotlinx.coroutines.withTimeout

/** When the files that a filter sets aside go on. */
class PassingBySpec :
    FunSpec({
        val forms =
            mapOf<String, FileFlow.(FileFlow.() -> FileFlow) -> FileFlow>(
                "only" to { steps -> only("*.js") { steps() } },
                "restore" to { steps -> fileFilter("*.js").let { filter(it).steps().restore(it) } },
            )

        fun files(names: List<String>) = names.map { pipeFile(it, it) }.asFlow()

        for ((form, around) in forms) {
            /** Makes each file only once the one before it has arrived, so a file that is held stops the flow. */
            suspend fun inLockstep(names: List<String>, steps: FileFlow.() -> FileFlow): List<String> {
                val arrived = Channel<Unit>(Channel.UNLIMITED)
                val source = flow {
                    for (name in names) {
                        emit(pipeFile(name, name))
                        if (!name.endsWith(".js")) withTimeout(20.seconds) { arrived.receive() }
                    }
                }
                return source.around(steps).forEach { if (it.extension != "js") arrived.send(Unit) }.relatives()
            }

            scenario("$form: a file that passes by does not wait for the next match") {
                val names = listOf("a.css", "b.js", "c.css", "d.css", "e.js", "f.js", "g.css")
                inTask { inLockstep(names) { header("//").footer("//") } } shouldBe names
                inTask { inLockstep(listOf("a.css", "b.css", "c.js")) { concat("all.js") } } shouldBe
                    listOf("a.css", "b.css", "all.js")
            }

            scenario("$form: the order holds when steps drop or add files") {
                val random = Random(17)
                val names = List(2000) { "$it." + if (random.nextBoolean()) "js" else "css" }
                inTask {
                    files(names).around { mapFile { it.takeUnless { it.name.endsWith("0.js") } } }.relatives()
                } shouldBe names.filterNot { it.endsWith("0.js") }
                inTask { files(names).around { transform { file -> repeat(2) { emit(file) } } }.relatives() } shouldBe
                    names.flatMap { if (it.endsWith(".js")) listOf(it, it) else listOf(it) }
            }

            scenario("$form: the steps in between cannot swallow a later step's failure or stop") {
                val names = listOf("a.css", "b.css", "c.js")
                failure { files(names).around { catch {} }.forEach { error("no") } }.message shouldBe "a.css: no"
                inTask { files(names).around { header("//") }.take(1).relatives() } shouldBe listOf("a.css")
            }
        }
    })
