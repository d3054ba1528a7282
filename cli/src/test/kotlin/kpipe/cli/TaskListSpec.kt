package kpipe.cli

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kpipe.codec.Json

class TaskListSpec :
    FunSpec({
        fun list(vararg flags: String) = TaskList.of(samplePipeline(), firstReading("tasks", *flags))

        test("the plain list has each task's description and options") {
            list().lines().take(4) shouldBe
                listOf(
                    "build          Build it",
                    "                 --[no-]minify",
                    "                 --level <low|high> (required)",
                    "deploy",
                )
            list("--simple") shouldBe "build\ndeploy\napp:test\napp:v1.0:test\ndefault\n"
        }

        test("the tree shows the plan behind a task") {
            list("--tree").substringAfter("default\n").lines() shouldBe
                listOf(
                    "└─ <series>",
                    "   ├─ build",
                    "   └─ <parallel>",
                    "      ├─ app:test",
                    "      └─ app:v1.0:test",
                    "",
                )
        }

        test("the JSON has options and plans as data") {
            val tasks = ((Json.parse(list("--json")) as Map<*, *>)["tasks"] as List<*>).map { it as Map<*, *> }
            (tasks.first()["options"] as List<*>).last() shouldBe
                mapOf(
                    "name" to "level",
                    "type" to "choice",
                    "list" to false,
                    "required" to true,
                    "choices" to listOf("low", "high"),
                )
            tasks.last()["plan"] shouldBe
                mapOf("series" to listOf("build", mapOf("parallel" to listOf("app:test", "app:v1.0:test"))))
        }
    })
