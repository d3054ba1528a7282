package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.comparables.shouldBeLessThan
import io.kotest.matchers.shouldBe

private fun Sandbox.build() = cached { src("src/*").mapText { Work.note(it).uppercase() }.dest("dist") }

/** Earlier results of a task, which a return to earlier sources restores. */
class HistorySpec :
    FunSpec({
        scenario("an edit, a new file or a removal that is undone brings back the outputs", "src/a", "src/c") {
            build()
            val changes =
                listOf(
                    Triple("printf x > src/a", "printf src/a > src/a", "restored 1"),
                    Triple("printf x > src/b", "rm src/b", "up to date"),
                    Triple("mv src/c c", "mv c src/c", "restored 1"),
                )
            for ((change, undo, outcome) in changes) {
                sh(change)
                build() shouldBe "ran"
                sh(undo)
                build() shouldBe outcome
                tree("dist").map { read("dist/$it") } shouldBe listOf("SRC/A", "SRC/C")
            }
        }

        scenario("a branch keeps its last result through any number of saves on another", "src/a", "src/b") {
            write(".git/HEAD", "ref: refs/heads/main")
            build()
            write(".git/HEAD", "ref: refs/heads/work")
            for (save in 1..30) {
                write("src/a", "save $save".repeat(50_000))
                build() shouldBe "ran"
            }
            cache.walk().sumOf { it.length() } shouldBeLessThan 5_000_000
            write("src/a", "save 1".repeat(50_000))
            build() shouldBe "ran"

            write(".git/HEAD", "ref: refs/heads/main")
            write("src/a")
            build() shouldBe "restored 1"
            read("dist/a") shouldBe "SRC/A"
            Work.take()
            write("src/b", "edited")
            build() shouldBe "ran"
            Work.take() shouldBe listOf("edited")
        }

        traced("a program's earlier result comes back too", "in") {
            fun run() = cached { shell("tr a-z A-Z < in > out") }
            run()
            write("in", "edited")
            run() shouldBe "ran"
            write("in")
            run() shouldBe "restored 1"
            read("out") shouldBe "IN"
        }

        scenario("a damaged history costs only the earlier results", "src/a") {
            build()
            write("src/a", "edited")
            build()
            cache.walk().single { it.name == "history" }.writeText("damage")
            build() shouldBe "up to date"
            write("src/a")
            build() shouldBe "ran"
            read("dist/a") shouldBe "SRC/A"
        }
    })
