package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.comparables.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.count
import kotlinx.coroutines.flow.emptyFlow
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.flow.toList
import kpipe.file.Blob

class FilterSpec :
    FunSpec({
        scenario("only hints at the root if its pattern fits the relative path instead", "src/sub/a.js") {
            paths { src("src/**").only("*.css") { header("x") }.only("!src/**") { header("x") } }
            paths { src("src/**").only("src/sub/*.js") { header("x") } }
            warnings shouldBe emptyList()
            paths { src("src/**").only("sub/*.js") { header("x") } }
            warnings shouldBe
                listOf(
                    "only [sub/*.js] rejected every file; patterns match the path from the root, such as src/sub/a.js"
                )
        }
        val mixed = arrayOf("a.js", "b.css", "c.js", "d.txt", "e.css")

        scenario("patterns match from the root, or by name", "source/views/a.html", "source/b.js", "source/.c.js") {
            paths { src("source/**", dot = true).filter("*.js") } shouldBe listOf("source/b.js")
            paths { src("source/**", dot = true).filter("*.JS", dot = true, ignoreCase = true) } shouldHaveSize 2
            paths { src("source/**").filter("!*.js") } shouldBe listOf("source/views/a.html")
            warnings.shouldBeEmpty()
            paths { src("source/views/**").filter("views/*.html") }.shouldBeEmpty()
            warnings.single() shouldEndWith "such as source/views/a.html"
        }

        scenario("only keeps positions, and puts what comes at the end last", *mixed) {
            inTask { src("*").only("*.js") { rename("mjs") }.relatives() } shouldBe
                listOf("a.mjs", "b.css", "c.mjs", "d.txt", "e.css")
            inTask { src("*").only("*.js") { concat("all") }.relatives() } shouldBe
                listOf("b.css", "d.txt", "e.css", "all")
            inTask { src("*").only("*.js") { mapFile { pipeFile("new-${it.name}", "") } }.relatives() }.take(3) shouldBe
                listOf("new-a.js", "b.css", "new-c.js")
            inTask {
                src("*")
                    .only({ it.name != "d.txt" }) {
                        only("*.css") { concat("all") }.only("a*") { rename(prefix = "_") }
                    }
                    .relatives()
            } shouldBe listOf("_a.js", "c.js", "d.txt", "_all")
        }

        scenario("a block may write, read its files twice, stop early or ignore them", *mixed) {
            inTask { src("*").only("*.js") { dest("one").let { dest("two") } }.relatives() } shouldBe mixed.toList()
            tree("one") shouldBe tree("two").also { it shouldHaveSize 2 }
            inTask { src("*").only("*.js") { header("").take(1) }.relatives() } shouldBe mixed.toList() - "c.js"
            inTask { src("*").only("*.js") { emptyFlow() }.relatives() } shouldHaveSize 3
        }

        scenario("only streams, and its waiting files leave the heap") {
            inTask {
                flow { while (true) emit(pipeFile("a.js", "")) }.only("*.js") { rename("x") }.first().name
            } shouldBe "a.x"
            val text = "x".repeat(100_000)
            val files = inTask {
                (1..200)
                    .asFlow()
                    .map { pipeFile("$it", "$it$text") }
                    .only("none") { this }
                    .toList()
                    .onEach { it.text() shouldBe "${it.name}$text" }
            }
            files.sumOf { Blob.of(it).held() } shouldBeLessThan 5_000_000
        }

        scenario("several filters restore in one flow, and in each run", *mixed) {
            val js = fileFilter("*.js")
            val first = fileFilter { it.stem == "a" }
            failure { js.rejected.drain() }.message shouldContain "has not run yet"
            repeat(2) {
                inTask {
                    src("*.*").filter(js).header("<").filter(first).header("!").restore(first).restore(js).texts()
                } shouldBe listOf("!<a.js", "b.css", "<c.js", "d.txt", "e.css")
            }
            inTask { src("*.*").filter(js).dest("js").let { js.rejected.dest("rest").count() } } shouldBe 3
            failure { src("*.*").filter(js).take(1).restore(js).drain() }.message shouldContain "has not seen all"
        }

        scenario("an expectation lists every fault, then a count", *mixed) {
            failure {
                (src("*") + flowOf(pipeFile("ghost.js", "")))
                    .expectReal("*.js", "index.html") {
                        file("b.css", contains = "body")
                        file("e.css", matches = Regex("^e"))
                        each { if (it.name == "c.js") "too late" else null }
                    }
                    .drain()
            }
                .message shouldBe
                """
                the files are not as expected
                  mismatched: b.css: it does not contain "body"
                  mismatched: c.js: too late
                  unexpected: d.txt
                  not on disk: ghost.js
                  missing: index.html
                  6 files tested, 5 failures
                """
                    .trimIndent()
        }

        scenario("verdicts and settings of an expectation", "a.js") {
            inTask {
                src("*")
                    .expect(verbose = true) { listOf(true, null, Unit).forEach { verdict -> file("a.js") { verdict } } }
                    .relatives()
            } shouldBe listOf("a.js")
            logs shouldBe listOf("as expected: a.js", "expect: 1 file tested, 0 failures")
            inTask { src("*").expect { each { it.text() shouldContain "a" } }.drain() }
            failure { src("*").expect { each { false } }.drain() }.message shouldContain "gave false"
            failure { src("*").expect { each { it.size shouldBe 1 } }.drain() }.message shouldContain "expected:<1"
            inTask {
                src("*")
                    .expect("b", reportUnexpected = false, reportMissing = false)
                    .expect("b", errorOnFailure = false, silent = true)
                    .drain()
            }
            warnings.shouldBeEmpty()
            inTask { src("*").expect("b", errorOnFailure = false).drain() }
            warnings.single() shouldContain "missing: b"
        }
    })
