package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.throwables.shouldThrowAny
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import kotlin.io.path.getLastModifiedTime
import kotlin.io.path.setLastModifiedTime
import kotlinx.coroutines.flow.count
import kotlinx.coroutines.flow.toList
import kpipe.KpipeException
import kpipe.task.Pipeline

private object Shared {
    var value = ""
}

class CacheSpec :
    FunSpec({
        beforeTest { Work.take() }
        val upper: suspend () -> Any? = { src("src/**").mapText { Work.note(it).uppercase() }.dest("dist") }

        scenario("a task is skipped, restored, or run for the files that changed", "src/a", "src/b", "src/d/c") {
            cached(body = upper) shouldBe "ran"
            Work.take() shouldHaveSize 3
            file("src/a").setLastModified(0)
            cached(body = upper) shouldBe "up to date"
            write("dist/a", "edited")
            file("dist/d").deleteRecursively()
            cached(body = upper) shouldBe "restored 2"
            read("dist/a") + read("dist/d/c") shouldBe "SRC/ASRC/D/C"
            write("src/b", "new")
            cached(body = upper) shouldBe "ran"
            Work.take() shouldBe listOf("new")
            explanations shouldBe listOf("runs: changed: src/b", "ran its steps for src/b, and reused 2 results")
            cached(options = options().force(true), body = upper) shouldBe "ran"
            Work.take() shouldHaveSize 3
            cached("edited script", body = upper) shouldBe "ran"
            explanations.first() shouldBe "runs: its code changed"
        }

        scenario("a file saved after a checkout is written first, once, and keeps its place in the flow") {
            val names = (1000..1599).map { "$it" }
            names.forEach { write("src/$it").setLastModified(0) }
            val order = ArrayList<String>()
            var written = emptyList<String>()
            val body: suspend () -> Any? = {
                written =
                    src("src/*")
                        .mapText { Work.note(it) }
                        .dest {
                            order += it.name
                            "dist"
                        }
                        .relatives()
            }
            cached(options = options().jobs(1), body = body)
            order shouldBe names
            order.clear()
            Work.take()
            names.forEach { file("src/$it").setLastModified(System.currentTimeMillis() - 1000) }
            write("src/1500", "saved")
            cached(options = options().jobs(1), body = body) shouldBe "ran"
            order shouldBe listOf("1500") + (names - "1500")
            written shouldBe names
            Work.take() shouldBe listOf("saved")
            read("dist/1500") shouldBe "saved"
            file("dist").deleteRecursively()
            cached(body = body) shouldBe "restored 600"
            file("dist").list()!!.sorted() shouldBe names
        }

        scenario("an edit with the same size and its time put back is seen", "src/a") {
            repeat(20) { round ->
                val time = file("src/a").toPath().getLastModifiedTime()
                write("src/a", "v%03d".format(round)).toPath().setLastModifiedTime(time)
                cached(body = upper) shouldBe "ran"
                read("dist/a") shouldBe "V%03d".format(round)
            }
        }

        scenario("only its own unedited outputs are removed", "src/a", "src/d/b", "src/c", "dist/foreign") {
            cached(body = upper)
            write("dist/c", "edited")
            sh("rm -r src/d src/c")
            cached("edited script", body = upper)
            sh("find dist | sort") shouldBe "dist\ndist/a\ndist/c\ndist/foreign\n"
            sh("mv src/a a && mkdir src/a && mv a src/a/a")
            cached(body = upper)
            read("dist/a/a") shouldBe "SRC/A"
        }

        scenario("a file edited in place never becomes the task's own", "src/a") {
            cached { src("src/*").mapText(String::uppercase).dest("src") }
            cached("no longer") {}
            read("src/a") shouldBe "SRC/A"
        }

        scenario("a task that moves files keeps the only copies", "a.JPG") {
            repeat(2) { cached { src("*.JPG", allowEmpty = true).rename("jpg").dest(".").also { delete("*.JPG") } } }
            tree() shouldBe listOf("a.jpg")
        }

        scenario("an edit in place is never made twice", "a", "other") {
            val build: suspend () -> Any? = { src("a").header("H").dest(".").let { src("other").dest("dist") } }
            cached(body = build)
            write("a")
            write("other", "new")
            cached(body = build)
            read("a") shouldBe "Ha"
        }

        scenario(
            "a program's links and folders come back, and a file that was there before is never its own",
            "v",
            "gen/log",
        ) {
            val build: suspend () -> Any? = {
                inputs("v")
                outputs("gen/**")
                shell("cat v >> gen/log; mkdir gen/empty; ln -s log gen/link", trace = false)
            }
            cached(body = build)
            sh("rm -r gen/empty gen/link")
            cached(body = build) shouldBe "restored 2"
            sh("test -d gen/empty && readlink gen/link") shouldBe "log\n"
            write("v", "2")
            cached(body = build)
            read("gen/log") shouldBe "gen/logv2"
        }

        scenario("a captured file counts with its time", "post", "src/a") {
            val build: suspend () -> Any? = {
                val posts = src("post").toList()
                src("src/*").mapText { "${posts.single().modified.epochSecond}" }.dest("dist")
            }
            cached(body = build)
            file("post").setLastModified(7000)
            cached(body = build)
            read("dist/a") shouldBe "7"
        }

        scenario("since gives every file when anything else has changed", "src/a", "src/b", "v") {
            val build: suspend () -> Any? = {
                readText("v").let { src("src/*", since = lastRun()).footer(it).dest("dist") }
            }
            Thread.sleep(30)
            cached(body = build)
            write("v", "2")
            cached(body = build)
            read("dist/a") shouldBe "src/a2"
            sh("rm -r dist && echo >> src/b")
            cached(body = build)
            tree("dist") shouldBe listOf("a", "b")
        }

        scenario("a task does not see its own old outputs", "src/a.css", "src/b.css") {
            val bundle: suspend () -> Any? = {
                src("src/*").dest("dist")
                src("dist/*").concat("all.css").dest("dist", append = true)
            }
            cached(body = bundle)
            cached(body = bundle) shouldBe "up to date"
            file("src/a.css").delete()
            cached(body = bundle) shouldBe "ran"
            read("dist/all.css") shouldBe "src/b.css"
        }

        scenario(
            "captured values, other reads and side reads are in a step's key",
            "src/a",
            "src/b",
            "version",
            "side/a",
            "side/b",
            "pages/1",
        ) {
            val build: suspend () -> Any? = {
                for (name in listOf("x", "y")) src("src/a").mapText { it + name }.dest("dist/$name")
                Shared.value = readText("version") + src("pages/*").count()
                src("src/*")
                    .mapFile { it.withText(Work.note(it.name) + Shared.value + readText("side/${it.name}")) }
                    .dest("dist")
            }
            cached(body = build)
            read("dist/y/a") shouldBe "src/ay"
            Work.take()
            write("side/b", "!")
            cached(body = build)
            Work.take() shouldBe listOf("b")
            write("version", "2")
            cached(body = build)
            write("pages/2")
            cached(body = build)
            read("dist/b") shouldBe "b22!"
        }

        scenario(
            "one flow's files are not in the key of another's, and hooks see every file",
            "src/a",
            "src/b",
            "css/c",
        ) {
            val build: suspend () -> Any? = {
                src("css/*").concat("all").dest("dist")
                src("src/*").forEach { Work.note("hook") }.mapText { Work.note(it) }.dest("dist")
            }
            cached(body = build)
            Work.take()
            write("css/c", "new")
            write("src/a", "new")
            cached(body = build)
            Work.take() shouldBe listOf("hook", "hook", "new")
        }

        scenario("what has no fingerprint runs again", "src/a", "src/b") {
            val thread = Thread.currentThread()
            val key = attributeKey<Thread>("thread")
            val build: suspend () -> Any? = {
                src("src/*").mapText { Work.note(it) + thread.isAlive }.dest("one")
                src("src/*")
                    .mapFile { it.withAttribute(key, Thread.currentThread()).also { Work.note("result") } }
                    .dest("two")
            }
            cached(body = build)
            Work.take()
            write("src/a", "new")
            cached(body = build)
            Work.take() shouldBe listOf("new", "result", "result", "src/b")
        }

        scenario("a task that reads times depends on them", "src/a") {
            val stamp: suspend () -> Any? = {
                src("src/*").mapFile { it.withText("${it.modified.epochSecond}") }.dest("dist")
            }
            cached(body = stamp)
            cached(body = stamp) shouldBe "up to date"
            file("src/a").setLastModified(5000)
            cached(body = stamp) shouldBe "ran"
            read("dist/a") shouldBe "5"
        }

        scenario("needs and deletes happen even when the task is skipped", "template", "dist/junk") {
            val generate: Pipeline.() -> Unit = {
                task("generate") { src("template").rename { Work.note("a") }.dest("src") }
            }
            val build: suspend () -> Any? = {
                delete("dist")
                needs("generate")
                src("src/*").dest("dist")
            }
            cached(declare = generate, body = build)
            write("dist/junk")
            cached(declare = generate, body = build) shouldBe "up to date"
            tree("dist") shouldBe listOf("a")
            write("template", "new")
            cached(declare = generate, body = build) shouldBe "ran"
            read("dist/a") shouldBe "new"
            Work.take() shouldHaveSize 3
            repeat(2) { cached("lambda") { needs(suspend { Work.note("unnamed") }) } shouldBe "ran" }
        }

        scenario("programs count with their binary, inputs and outputs", "in/a", "in/b", "gen/foreign") {
            fun tool(text: String) = write("node_modules/.bin/tool", "#!/bin/sh\n$text").setExecutable(true)
            val build: suspend () -> Any? = {
                inputs("in/*")
                outputs("gen/**")
                exec("tool")
            }
            Thread.sleep(20) // A file is told from the run's own by being older, and the clock moves in ticks.
            tool("cp in/* gen")
            cached(body = build)
            file("gen/a").delete()
            cached(body = build) shouldBe "restored 1"
            file("in/b").delete()
            cached(body = build) shouldBe "ran"
            tree("gen") shouldBe listOf("a", "foreign")
            tool("cp in/a gen/c")
            cached(body = build)
            explanations.first() shouldBe "runs: the program tool changed"
            tree("gen") shouldBe listOf("c", "foreign")
        }

        scenario("command runs for changed files alone", "src/a", "src/b") {
            val build: suspend () -> Any? = { src("src/*").command("tee", "-a", "calls", trace = false).dest("dist") }
            cached(body = build)
            write("calls", "")
            write("src/b", "new")
            cached(body = build)
            read("calls") shouldBe "new"
        }

        scenario("an input edited during a run poisons nothing, and a failure records nothing", "src/a") {
            val input = file("src/a")
            val build: suspend () -> Any? = {
                src("src/*")
                    .forEach { if (Shared.value == "edit") input.writeText("meanwhile") }
                    .mapText { "$it." }
                    .dest("dist")
                check(Shared.value != "fail")
            }
            Shared.value = "edit"
            cached(body = build)
            write("src/a")
            Shared.value = "fail"
            shouldThrowAny { cached(body = build) }
            read("dist/a") shouldBe "src/a."
            Shared.value = ""
            cached(body = build) shouldBe "ran"
        }

        scenario("since sees what changed after the last success, and removes nothing", "src/a", "src/b") {
            val build: suspend () -> Any? = {
                src("src/*", since = lastRun()).forEach { Work.note(it.name) }.dest("dist")
            }
            Thread.sleep(30) // The files must be older than the run by more than a tick of the clock.
            cached(body = build)
            write("src/b", "new")
            cached(body = build)
            Work.take() shouldBe listOf("a", "b", "b")
            file("dist/a").delete()
            cached(body = build) shouldBe "restored 1"
            inTask { lastRun() } shouldBe null
            inTask { lastRun() } shouldNotBe null
        }

        scenario("other tasks store nothing, and a cached one cannot stay running", "src/a") {
            pipeline.run(pipeline.task("plain", body = upper), options())
            cache.exists() shouldBe false
            file(".kpipe/tasks").exists() shouldBe false
            for (body in listOf<suspend () -> Any?>({ watch("*") {} }, { service("true") }, { serve("dist", 0) })) {
                shouldThrow<KpipeException> { cached(body = body) }.message shouldContain
                    "cannot be used in a cached task"
            }
        }

        scenario("tasks in no fixed order cannot write different contents to one file", "a.js", "b.js") {
            val (a, b, same) =
                listOf("a.js", "b.js", "a.js").mapIndexed { index, name ->
                    pipeline.task("t$index") { src(name).concat("all.txt").dest("dist") }
                }
            shouldThrow<KpipeException> { pipeline.run(parallel(a, b), options().jobs(1)) }.message shouldContain
                "the tasks 't0' and 't1' write different contents to dist/all.txt"
            pipeline.run(series(parallel(a, same), b), options())
            read("dist/all.txt") shouldBe "b.js"
        }

        scenario("an output that another task has taken over stays", "src/a") {
            cached(body = upper)
            val next = newPipeline("moved")
            next.run(series(next.task("other", body = upper), next.task("cached", cache = true) {}), options())
            tree("dist") shouldBe listOf("a")
        }
    })
