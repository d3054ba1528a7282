package kpipe.dsl

import io.kotest.assertions.nondeterministic.eventually
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CompletableDeferred
import kpipe.task.Event

private fun Sandbox.hasSnapshot() = file(".kpipe/tasks").list()!!.any { it.matches(Regex("cached-.*\\.snapshot")) }

/** Skips the task until it has a snapshot, which needs its files to be older than the clock's last tick. */
private suspend fun Sandbox.settle(build: () -> String) =
    eventually(30.seconds) {
        build() shouldBe "up to date"
        hasSnapshot() shouldBe true
    }

/** A task that is skipped by the sizes and times of its files notices all that a replay of its record would. */
class SnapshotSpec :
    FunSpec({
        suspend fun Sandbox.notices(build: () -> String, vararg changes: Pair<String, String>) {
            for ((change, outcome) in changes) {
                settle(build)
                sh(change)
                withClue(change) { build() shouldBe outcome }
            }
        }

        scenario(
            "it stands in for the record, and sees each change of an input or output",
            "src/a",
            "src/d/b",
            "title",
        ) {
            val build = {
                cached { src("src/**", "later/*", allowEmpty = true).header(readText("title")).dest("dist") }
            }
            settle(build)
            val record = cache.walk().single { it.name == "record" }
            val whole = record.readBytes()
            record.writeText("damage")
            build() shouldBe "up to date"
            record.writeBytes(whole)
            notices(
                build,
                "cp -p src/a t; printf src/x > src/a; touch -r t src/a" to "ran",
                "touch src/a" to "up to date",
                "chmod +x src/a" to "ran",
                "touch -r src/d t; echo > src/d/c; touch -r t src/d" to "ran",
                "mkdir later; echo > later/x" to "ran",
                "rm src/d/b" to "ran",
                "echo > title" to "ran",
                "rm dist/a" to "restored 1",
                "chmod -x dist/a" to "restored 1",
                "rm -r .kpipe/outputs; echo > dist/a" to "restored 1",
                "rm -r ../cache" to "ran",
            )
        }

        traced("it sees what a program read, listed and missed", "src/a") {
            val build = { cached { shell("mkdir -p dist; cat src/* > dist/all; test -e flag; ls > dist/names") } }
            notices(
                build,
                "echo > src/a" to "ran",
                "echo > src/b" to "ran",
                "mkdir flag" to "ran",
                "rm dist/all" to "restored 1",
                "echo > dist/foreign" to "ran",
            )
        }

        scenario("a task whose glob meets a link has none", "src/a", "elsewhere") {
            link("src/link", "../elsewhere")
            val build = { cached { src("src/**/a").dest("dist") } }
            repeat(3) { build() }
            sh("rm elsewhere; mkdir elsewhere; echo > elsewhere/a")
            build() shouldBe "ran"
        }

        scenario(
            "it takes back an output that another task has claimed, and is at odds with one that differs",
            "src/a",
        ) {
            val build = { cached { src("src/*").dest("dist") } }
            settle(build)
            perform("other") { src("src/*").dest("dist") }
            build() shouldBe "up to date"
            perform("other", code = "edited") {}
            read("dist/a") shouldBe "src/a"

            settle(build)
            val pipeline = newPipeline()
            val skipped = CompletableDeferred<Unit>()
            pipeline.on { if (it is Event.TaskSkipped) skipped.complete(Unit) }
            pipeline.task("cached", cache = true) { src("src/*").dest("dist") }
            pipeline.task("rival") { skipped.await().let { src("src/*").header("x").dest("dist") } }
            val result = pipeline.prepare(parallel("cached", "rival"), options()).execute()
            result.tasks.firstNotNullOf { it.error() }.message shouldContain "write different contents to dist/a"
        }
    })
