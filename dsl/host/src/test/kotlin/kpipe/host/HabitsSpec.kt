package kpipe.host

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File

/** Each case of `mistakes.txt` is a title, a script, a line of dashes, and all that kpipe says of that script. */
class HabitsSpec :
    FunSpec({
        val scripts = Scripts(this)
        for (case in File("src/test/resources/mistakes.txt").readText().split(Regex("(?m)^=== ")).drop(1)) {
            val (script, report) = case.substringAfter('\n').split("\n---\n")
            test(case.substringBefore('\n')) {
                scripts.report(script).replace("pipeline.kts:", "") shouldBe report.trim()
            }
        }

        test("a module is told how to declare a task") {
            scripts.report("@file:Import(\"m.kts\")", "m.kts" to "task(\"x\") { }") shouldBe
                """
                m.kts:1 <task> a task is declared on a pipeline
                help: a module has no pipeline of its own; take one and let pipeline.kts hand it in:
                fun addTasks(pipeline: Pipeline) = pipeline.task("x") { ... }
                """
                    .trimIndent()
        }
    })
