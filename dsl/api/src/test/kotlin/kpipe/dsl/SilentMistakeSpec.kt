package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CopyOnWriteArrayList
import kotlinx.coroutines.async
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.launch
import kotlinx.coroutines.supervisorScope
import kpipe.dsl.script.forEach

class SilentMistakeSpec :
    FunSpec({
        scenario("a task that returns a lambda fails") {
            for (lambda in listOf({ 1 }, suspend { 1 }, Runnable {})) {
                failure { lambda }.run { message to help } shouldBe
                    ("it returned a lambda, and so ran none of the code in it" to
                        "write fun test() { ... } with no =, or leave out the braces")
            }
        }

        scenario("a returned flow warns if it ends with changed files", "src/a.js", "src/b.js") {
            inTask { src("src/*").concat("app.js") }
            warnings shouldBe
                listOf(
                    "the flow ends with 1 changed file that nothing writes (app.js); " +
                        "add .dest(\"folder\"), or .drain() if that is meant"
                )
            val others =
                listOf<suspend () -> FileFlow>(
                    { src("src/*").rename(suffix = ".min") },
                    { src("src/*").replace("src", "x").filter("*.js").sort() },
                    { src("src/*").map { it.withText("") } },
                    { src("src/*").dest("dist").gzip() },
                )
            for (flow in others) {
                events.clear()
                inTask { flow() }
                warnings.single() shouldContain "2 changed files that nothing writes"
            }
        }

        scenario("a flow that writes, only reads, or hands its files to a hook does not warn", "src/a.js") {
            inTask { src("src/*").replace("src", "x").dest("dist") }
            inTask { src("src/*").replace("src", "x").dest("dist").mapFile { it } }
            inTask { src("src/*").mapFile { it.apply { text() } } }
            inTask { src("src/*").gzip().size() }
            inTask { src("src/*").concat("app.js").forEach {} }
            inTask { src("src/*").concat("app.js").onEach {} }
            inTask { src("src/*").concat("app.js").drain() }
            warnings.shouldBeEmpty()
        }

        scenario("a hook that drops a changed file warns once", "a", "b") {
            inTask { src("*").forEach { it }.forEach { pipeFile("other", "") }.drain() }
            warnings.shouldBeEmpty()
            inTask { src("*").forEach { it.withText("new") }.texts() } shouldBe listOf("a", "b")
            warnings shouldBe
                listOf("forEach drops the changed copy of a that its function returns; to change files, use mapFile")
        }

        scenario("a hook's job or future is awaited, and its failure is the flow's", "a") {
            val order = CopyOnWriteArrayList<String>()
            inTask {
                supervisorScope {
                    src("a")
                        .forFirst { launch { delay(20).also { order += "job" } } }
                        .forEach { CompletableFuture.runAsync { Thread.sleep(10).also { order += "future" } } }
                        .forEach { order += "next" }
                        .atEnd { async { delay(20).also { order += "deferred" } } }
                        .drain()
                    order += "end"
                }
            }
            order shouldBe listOf("job", "future", "next", "deferred", "end")
            failure { src("a").forEach { CompletableFuture.failedFuture<Int>(IllegalStateException("no")) } }
                .message shouldBe "a: no"
        }

        scenario("a hook may end as any function of Unit could", "a") {
            var count = 0
            inTask {
                src("a")
                    .forEach { if (it.size > 0) count++ }
                    .forEach { for (char in it.name) count += char.code }
                    .forEach {
                        if (it.size == 0L) return@forEach
                        when (it.name) {
                            "a" -> count = -count
                        }
                    }
            }
            count shouldBe -98
        }

        scenario("rename takes a whole name, and warns when one is given as the extension", "src/a.js") {
            paths { src("src/*").rename(name = "app.min.js") } shouldBe listOf("src/app.min.js")
            paths { src("src/*").rename(name = "app.js", suffix = "-1", dir = "js") } shouldBe listOf("src/js/app-1.js")
            paths { src("src/*").rename("ts").rename(".d.ts").rename(extension = "min.js") } shouldBe
                listOf("src/a.d.min.js")
            failure { src("src/*").rename(name = "js/a.js") }.help shouldBe "give the folders apart, as dir"
            warnings.shouldBeEmpty()
            paths { src("src/*").rename("app.min.js") } shouldBe listOf("src/a.app.min.js")
            warnings shouldBe
                listOf(
                    "rename(\"app.min.js\") sets only the extension; write rename(name = \"app.min.js\") " +
                        "for the whole name, or rename(extension = \"app.min.js\")"
                )
        }

        scenario("a list may stand for the globs of src", "src/a", "src/b", "src/.c") {
            inTask { src(listOf("src/*", "!src/b"), base = ".", dot = true).relatives() } shouldBe
                listOf("src/.c", "src/a")
        }

        scenario("a regex that repeats a group works over a long text, or is named as the cause") {
            val block = Regex("<(.|\\n)*?>")
            val long = "<" + "text\n".repeat(10_000) + ">"
            write("a", "<a>1${long}2$long<b>3")
            inTask { src("a").replace(block, "[$1]").texts() } shouldBe listOf("[a]1[\n]2[\n][b]3")
            inTask { src("a").replace(block) { "${it.value.length}," }.texts() } shouldBe listOf("3,150002,250002,3,3")
            failure { src("a").mapText { it.replace(block, "") } }.message shouldContain "a regex repeats a group"
            write("a", "<" + "text\n".repeat(2_000_000) + ">")
            failure { src("a").replace(block, "") }.message shouldBe
                "a: the regex /<(.|\\n)*?>/ repeats a group too often for this text"
        }

        scenario("expect reads streamed files, fails on a returned exception, and warns of an unused rule", "a") {
            inTask { src("a", buffer = false).expect { file("a", "a", Regex("^a")) }.forEach { check(it.isStream) } }
            failure { src("a", buffer = false).expect { file("a", contains = "b") } }.message shouldContain
                "it does not contain \"b\""
            failure { src("a").expect { each { IllegalStateException("broken") } } }.message shouldContain "a: broken"
            warnings.shouldBeEmpty()
            inTask { src("dist/*", allowEmpty = true).expect { each { false } } }
            warnings shouldBe listOf("expect got no file, so its rule for each file has tested nothing")
        }
    })
