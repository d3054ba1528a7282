package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.File
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.emitAll
import kotlinx.coroutines.flow.emptyFlow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kpipe.file.Blob
import kpipe.file.PipeFile
import kpipe.flow.StepException

/**
 * What every step promises. [prepare] turns text files into its input, and [failing] is a use of it that goes wrong.
 */
private class Subject(
    val name: String,
    val many: Int = MANY,
    val keepsBinary: Boolean = true,
    val prepare: FileFlow.() -> FileFlow = { this },
    val failing: (FileFlow.() -> FileFlow)? = null,
    val step: FileFlow.() -> FileFlow,
)

private const val MANY = 300

private fun boom(): Nothing = error("boom")

private fun FileFlow.undecodable() = map { it.withBytes(bytes(0x61, 0xE9, 0x20)) }

private fun FileFlow.unreadable() = map { it.withContents(Blob.slice("/nowhere", 0, 1)) }

private fun FileFlow.twins() = rename { "same" }

private fun FileFlow.eachIn(pack: FileFlow.() -> FileFlow) = mapFile { flowOf(it).pack().toList().single() }

private val subjects =
    listOf(
        Subject("filter", failing = { filter("{1..99999}") }) { filter("*") },
        Subject("only", failing = { only("*") { boom() } }) { only("1*") { header("") } },
        Subject("restore", failing = { restore(fileFilter("*")) }) { fileFilter("1*").let { filter(it).restore(it) } },
        Subject("expect", failing = { expect("none") }) { expect("*", reportMissing = false) },
        Subject("stage", failing = { pipe(stage { onItem { boom() } }) }) {
            pipe(stage<PipeFile, PipeFile> { onItem { emit(it) } })
        },
        Subject("plugin", failing = { pipe(plugin("kpipe-x") { onEnd { boom() } }) }) {
            pipe(plugin("kpipe-x") { onItem { emit(it) } })
        },
        Subject("filePlugin", failing = { pipe(filePlugin("kpipe-x") { boom() }) }) {
            pipe(filePlugin("kpipe-x") { it })
        },
        Subject("forEach", failing = { forEach { boom() } }) { forEach({}, {}) },
        Subject("forFirst", failing = { forFirst { boom() } }) { forFirst {} },
        Subject("atEnd", failing = { atEnd { boom() } }) { atEnd {} },
        Subject("mapFile", failing = { mapFile { boom() } }) { mapFile { it } },
        Subject("mapText", failing = { mapText { boom() } }) { mapText { "$it." } },
        Subject("rename", failing = { rename { "" } }) { rename(suffix = ".min") },
        Subject("flatten") { flatten() },
        Subject("replace", failing = { replace(Regex("."), "$9") }) { replace(Regex("[a1]"), "<$0>") },
        Subject("header", failing = { undecodable().header("x") }) { header("x") },
        Subject("footer", failing = { undecodable().footer("x") }) { footer("x") },
        Subject("concat", many = 1, failing = { undecodable().concat("all") }) { concat("all") },
        Subject("sort", failing = { sort { _, _ -> boom() } }) { sort() },
        Subject("plus") { this + emptyFlow() },
        Subject("chmod") { chmod("755") },
        Subject("debug") { debug() },
        Subject("size") { size() },
        Subject("gzip", keepsBinary = false, failing = { unreadable().gzip() }) { gzip() },
        Subject("gunzip", prepare = { gzip() }, failing = { gunzip() }) { gunzip() },
        Subject("brotli", keepsBinary = false, failing = { unreadable().brotli() }) { brotli(1) },
        Subject("zip", many = 1, keepsBinary = false, failing = { twins().zip("a.zip") }) { zip("a.zip") },
        Subject("tar", many = 1, keepsBinary = false, failing = { twins().tar("a.tar") }) { tar("a.tar") },
        Subject("unzip", prepare = { eachIn { zip("a.zip") } }, failing = { unzip() }) { unzip() },
        Subject("untar", prepare = { eachIn { tar("a.tgz") } }, failing = { untar() }) { untar() },
        Subject("command", failing = { command("false") }) { command("cat") },
        Subject("sass", prepare = { asKind("scss", "a{b:c}") }, failing = { asKind("scss", "a{").sass() }) { sass() },
        Subject("transpile", prepare = { asKind("ts", "let a: 1") }, failing = { asKind("ts", "(").transpile() }) {
            transpile()
        },
        Subject("minify", prepare = { asKind("js", "a( 1 )") }, failing = { asKind("js", "(").minify() }) { minify() },
        Subject("bundle", prepare = { asKind("js", "a(1)") }, failing = { asKind("js", "import 'none'").bundle() }) {
            bundle()
        },
        Subject("rev", failing = { twins().rev() }) { rev(manifest = null) },
        Subject("frontMatter", failing = { header("---\n").frontMatter() }) { frontMatter() },
        Subject("markdown", prepare = { asKind("md", "# a") }, failing = { undecodable().rename("md").markdown() }) {
            markdown()
        },
        Subject("template", failing = { template("none") }) { template("layout") },
        Subject("resize", failing = { rename("jpg").resize(1) }) { resize(1) },
    )

private fun FileFlow.asKind(extension: String, text: String) = map {
    if (it.isText) it.withExtension(extension).withText(text) else it
}

class StepContractSpec :
    FunSpec({
        fun files(count: Int) = (1..count).asFlow().map { pipeFile("$it.txt", "text $it") }

        fun openBelow(root: File) =
            File("/proc/self/fd").listFiles().orEmpty().filter { it.canonicalPath.startsWith(root.path) }

        for (subject in subjects) {
            scenario("${subject.name} keeps the contract", "layout") {
                suspend fun FileFlow.results() = toList().map { it.relative to Blob.of(it).digest() }
                fun FileFlow.through() = subject.step(subject.prepare(this))

                inTask { files(0).through().toList() }.shouldBeEmpty()
                inTask { files(1).through().toList() } shouldHaveSize 1
                inTask {
                    val flow = files(MANY).through()
                    flow.results().also { it shouldHaveSize subject.many } shouldBe flow.results()
                }
                withClue("no contents") {
                    inTask { subject.step(src("layout", read = false)).toList() }.single().hasContents() shouldBe false
                }
                withClue("binary") {
                    inTask {
                        flowOf(pipeFile("a.bin", PNG)).through().toList().single().bytes().contentEquals(PNG)
                    } shouldBe subject.keepsBinary
                }
                withClue("upstream failure") {
                    failure { (files(3) + files(1).mapFile { error("upstream") }).through().toList() }
                        .message shouldContain "upstream"
                }
                subject.failing?.let { failing ->
                    shouldThrow<StepException> { inTask { files(2).failing().toList() } }
                }
                withClue("cancellation") {
                    inTask {
                        val waiting = CompletableDeferred<Unit>()
                        val endless = flow {
                            emitAll(files(3))
                            waiting.complete(Unit)
                            awaitCancellation()
                        }
                        coroutineScope { launch { endless.through().drain() }.also { waiting.await() }.cancelAndJoin() }
                    }
                }
                openBelow(root).shouldBeEmpty()
                tree(".kpipe/tmp").shouldBeEmpty()
            }
        }
    })
