package kpipe.watch

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import kpipe.task.Event
import kpipe.task.Pipeline

class LoopBreakerSpec :
    FunSpec({
        test("a file that kpipe wrote starts a run only with new contents, and only twenty times in a row") {
            val root = tempdir().canonicalFile
            Pipeline.create(root.toPath()).use { pipeline ->
                val warnings = ArrayList<String>()
                pipeline.on { if (it is Event.Warning) warnings += it.message() }
                val breaker = LoopBreaker.of(pipeline).apply { accept(Event.FileWritten("t", "output")) }
                val handled = HashMap<String, String>()
                fun startsRun(path: String, text: String): Boolean {
                    root.resolve(path).writeText(text)
                    return breaker.worthARun(listOf(Change(Change.Kind.CHANGED, path)), handled).isNotEmpty()
                }

                List(2) { startsRun("output", "same") } shouldBe listOf(true, false)
                List(30) { startsRun("source", "same") }.toSet() shouldBe setOf(true)
                warnings.shouldBeEmpty()
                List(25) { startsRun("output", "$it") }.indexOf(false) shouldBe 19
                warnings shouldBe
                    listOf("the watchers keep starting each other through output, so this change starts no run")
            }
        }
    })
