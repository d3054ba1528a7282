package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.throwables.shouldThrowAny
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import java.util.concurrent.CompletableFuture
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.emptyFlow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kpipe.KpipeException
import kpipe.file.PipeFile
import kpipe.flow.PluginException
import kpipe.flow.Stage
import kpipe.flow.StepException
import kpipe.step.Sources
import okio.Buffer

class LineException(val line: Int) : Exception("bad line")

class StageSpec :
    FunSpec({
        val sum =
            stage<Int, Int> {
                var total = 0
                onItem {
                    delay(1)
                    total += it
                    emit(it)
                }
                onEnd { emit(total) }
            }
        val broken = flow {
            emit(1)
            error("broken")
        }

        test("a stage starts afresh in each run, and combines") {
            val both =
                sum then
                    stage<Int, String> {
                        onItem { value -> coroutineScope { repeat(2) { launch { emit("$value") } } } }
                    }
            repeat(2) { flowOf(1, 2).pipe(both).toList() shouldBe listOf("1", "1", "2", "2", "3", "3") }
        }

        test("upstream errors propagate, unless they are replaced or absorbed") {
            shouldThrow<IllegalStateException> { broken.pipe(sum).toList() }.message shouldBe "broken"
            shouldThrowAny { broken.pipe(stage<Int, Int> { onUpstreamError { error("other") } }).toList() }
                .message shouldBe "other"
            val absorbing = sum then stage<Int, Int> { onUpstreamError { emit(-1) } }
            broken.pipe(absorbing).toList() shouldBe listOf(1, -1)
            broken.pipe(Stage(absorbing::open)).toList() shouldBe listOf(1, -1)
        }

        scenario("a plugin keeps the guidelines", "a") {
            shouldThrow<KpipeException> { plugin("upper") {} }.message shouldContain "must start with 'kpipe-'"
            val fails = plugin("mine", homeMade = true) { onItem { throw LineException(7) } }
            paths { src("a", read = false).pipe(fails) } shouldBe listOf("a")
            shouldThrow<PluginException> { paths { src("a").pipe(fails) } }
                .run {
                    listOf(plugin, file, (cause as LineException).line) shouldBe listOf("mine", "a", 7)
                    message shouldBe "a: LineException: bad line\n  line: 7"
                }
            shouldThrow<PluginException> {
                    paths { src("a").pipe(filePlugin("kpipe-x", showProperties = false) { throw LineException(7) }) }
                }
                .message shouldEndWith "bad line"
            failure { src("a", buffer = false).pipe(fails).drain() }.message shouldContain "does not support streams"
            failure { src("a").pipe(plugin("kpipe-x", bufferSupport = false) {}).drain() }.message shouldContain
                "does not support buffers"
            failure { src("a").pipe(plugin("kpipe-x") {}).mapFile { error("later") }.drain() }.javaClass shouldBe
                StepException::class.java
        }

        scenario("hooks wait for their functions, in order", "a", "b") {
            val seen = ArrayList<String>()
            inTask {
                src("*")
                    .forFirst { seen += "first ${it.name}" }
                    .forEach {
                        delay(1)
                        seen += "each ${it.name}"
                    }
                    .atEnd { seen += "end" }
                    .collect { seen += "out ${it.name}" }
                emptyFlow<PipeFile>().atEnd { seen += "empty" }.drain()
            }
            failure { src("*").mapFile { error("no") }.atEnd { seen += "never" }.drain() }
            seen shouldBe listOf("first a", "each a", "out a", "each b", "out b", "end", "empty")
            failure { src("*").forEach {}.let {} }.message shouldContain "never run"
        }

        scenario("several functions of a hook run side by side, and a failure stops the others", "a") {
            val (one, two) = List(2) { CompletableDeferred<Unit>() }
            paths {
                src("a")
                    .forEach({ one.complete(Unit).also { two.await() } }, { two.complete(Unit).also { one.await() } })
            } shouldBe listOf("a")
            failure { src("a").atEnd({ awaitCancellation() }, { error("boom") }).drain() }.message shouldBe "boom"
        }

        scenario("a flow whose builder was cancelled need not run", "a") {
            val built = CompletableDeferred<FileFlow>()
            inTask {
                coroutineScope {
                    launch { built.complete(src("a")).also { awaitCancellation() } }
                        .also { built.await() }
                        .apply { cancelAndJoin() }
                        .isCancelled
                }
            } shouldBe true
        }

        scenario("factories are lazy, and called once per run") {
            var calls = 0
            val counted = fromFactory { ++calls }
            calls shouldBe 0
            counted.toList() + counted.toList() shouldBe listOf(1, 2)
            fromFactory<Int> { null }.toList().shouldBeEmpty()
            failure { fromCallback<Int> { done -> done(Exception("no"), 1) }.drain() }.message shouldBe "no"
            inTask { fromCallback { done -> listOf(1, 2).forEach { done(null, it) } }.toList() } shouldBe listOf(1)
            warnings.single() shouldContain "more than once"
            Sources.fromFuture { CompletableFuture.supplyAsync { "late" } }.toList() shouldBe listOf("late")
        }

        scenario("texts and bytes go to a sink or into a file") {
            val chunks = flowOf("é", bytes(0x21))
            Buffer().also { chunks.writeTo(it) }.readUtf8() shouldBe "é!"
            inTask { chunks.gather("a/b.txt").dest("out") }
            read("out/a/b.txt") shouldBe "é!"
        }

        scenario("paths, order, modes and reports", "s/b/x.tar.gz", "s/a.js") {
            inTask { src("s/**").rename(".z", "p-", "-s", "d").relatives() } shouldBe
                listOf("d/p-a-s.z", "d/p-x.tar-s.z")
            inTask { src("s/**").flatten().rename { it.uppercase() }.relatives() } shouldBe listOf("A.JS", "X.TAR.GZ")
            inTask { (src("s/b/*") + src("s/a.js")).sort().chmod("700").debug("in").size().dest("out") }
            logs shouldBe listOf("in s/a.js", "in s/b/x.tar.gz", "in 2 files", "2 files, 18 B")
            file("out/a.js").canExecute() shouldBe true
        }

        scenario("replacements are literal, but for groups in that of a regex") {
            write("a", BOM + "v1 v2\r\n".toByteArray())
            inTask {
                src("a")
                    .replace("v1", "$1\\")
                    .replace(Regex("v(\\d)"), "<$1>")
                    .replace(Regex("<(.)>")) { "$" + it.groupValues[1] }
                    .header("h\n")
                    .footer("f\n")
                    .dest("out")
            }
            file("out/a").readBytes() shouldBe BOM + "h\r\n$1\\ $2\r\nf\r\n".toByteArray()
        }

        scenario("a header goes below a shebang, and a command may edit in place") {
            write("a", "#!/bin/sh\nold\n")
            inTask { src("a").header("# h\n").command("sed", "-i", "s/old/new/", "{in}").texts() } shouldBe
                listOf("#!/bin/sh\n# h\nnew\n")
        }

        scenario("command takes streams or paths, large data, and node_modules/.bin") {
            write("a b.txt", "x".repeat(3_000_000))
            write("node_modules/.bin/both", "#!/bin/sh\nhead -c 300000 /dev/zero >&2; basename \"$1\" > \"$2\"")
                .setExecutable(true)
            inTask { src("*.txt").command("tr", "x", "y").texts() } shouldBe listOf("y".repeat(3_000_000))
            inTask { src("*.txt").command("both", "{in}", "{out}").texts() } shouldBe listOf("a b.txt\n")
            failure { src("*.txt").command("sh", "-c", "echo sorry >&2; exit 3").drain() }.message shouldBe
                "'sh' exited with code 3 on a b.txt\nsorry"
            failure { src("*.txt").command("true", "{out}").drain() }.message shouldContain "wrote nothing"
        }
    })
