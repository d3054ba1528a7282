package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.comparables.shouldBeGreaterThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.nio.file.Files
import kotlin.random.Random
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.runBlocking
import kpipe.disk.Stat

class DestSpec :
    FunSpec({
        fun Sandbox.modeOf(path: String) = Stat.of(file(path).path, true)!!.mode()

        scenario("a copy changes no byte") {
            val inputs =
                mapOf(
                    "a.png" to PNG,
                    "b.woff" to "wOFF".toByteArray() + PNG,
                    "c.txt" to bytes(0xE9),
                    "d.txt" to BOM + 0x61,
                    "e" to bytes(),
                    "f.bin" to Random(1).nextBytes(3 shl 20),
                )
            inputs.forEach { (name, contents) -> write("src/$name", contents) }
            inTask { src("src/*").dest("dist") }
            inputs.forEach { (name, contents) -> file("dist/$name").readBytes() shouldBe contents }
        }

        scenario("a crowded folder holds only outputs afterwards, also after a failure") {
            val names = (1000..1299).map { "$it" }
            names.forEach { write("src/$it") }
            link("src/dangling", "nowhere")
            failure { src("src/*").mapText { it.also { check(it != "src/1200") } }.dest("dist") }
            (file("dist").list()!!.toSet() - names.toSet()).shouldBeEmpty()
            inTask { src("src/*").dest("copy", mode = mode("600")) }
            file("copy").list()!!.sorted() shouldBe names
            names.map { read("copy/$it") to modeOf("copy/$it") } shouldBe names.map { "src/$it" to mode("600") }
            warnings.toSet() shouldBe setOf("src/dangling is a link that leads nowhere, and was left out")
        }

        scenario("what a killed run left is cleared, wherever the project now lies", "a") {
            val journal = inTask {
                src("a").dest("dist")
                file(".kpipe/tmp").listFiles()!!.single().resolve("journal").readText()
            }
            journal shouldBe "kpipe journal 2\u0000dist\u0000"
            write(".kpipe/tmp/killed/journal", journal)
            write("dist/.kpipe-tmp-killed-1")
            write("dist/.kpipe-tmp-killed-2/65")
            write(".kpipe/tmp/later/journal", "kpipe journal 3\u0000dist\u0000")
            write("dist/.kpipe-tmp-later-1")
            inTask {}
            tree("dist") shouldBe listOf(".kpipe-tmp-later-1", "a")
            file("dist").list()!!.size shouldBe 2
        }

        scenario("two files for one output are an error that names both", "a/file", "b/file") {
            val error = failure { src("a/file", "b/file").dest("dist") }
            error.message shouldBe "both a/file and b/file would be written to dist/file"
            error.help shouldContain "base"
        }

        scenario("append adds in order, and only once the flow has succeeded", "a/file", "b/file", "dist/file") {
            failure {
                src("a/file", "b/file").mapText { it.also { check(it != "b/file") } }.dest("dist", append = true)
            }
            inTask { src("b/file", "a/file").dest("dist", append = true) }
            read("dist/file") shouldBe "dist/fileb/filea/file"
            tree("dist") shouldBe listOf("file")
        }

        scenario("a path cannot leave the folder", "a") {
            failure { src("a").mapFile { it.withRelative("../b") }.dest("dist") }.message shouldContain "leaves dist"
            failure { src("a").mapFile { it.withRelative("/tmp/b") }.dest("dist") }.message shouldContain "leaves dist"
        }

        scenario("an identical file is left alone, and a changed one gets the time of now", "src/same", "src/changed") {
            inTask { src("src/*").dest("dist") }
            write("src/changed", "new")
            for (path in listOf("src/changed", "dist/same", "dist/changed")) file(path).setLastModified(1000)
            inTask { src("src/*").dest("dist") }
            file("dist/same").lastModified() shouldBe 1000
            file("dist/changed").lastModified() shouldBeGreaterThan 1000
            inTask { src("src/*").dest("dist", preserveTimes = true) }
            file("dist/changed").lastModified() shouldBe 1000
        }

        scenario("modes are kept, made writable, or given", "run.sh") {
            Files.setAttribute(file("run.sh").toPath(), "unix:mode", mode("555"))
            inTask { src("run.sh").dest("a").dest("b/c", mode = mode("rw-------"), dirMode = mode("700")) }
            listOf("a/run.sh", "b/c/run.sh", "b").map { modeOf(it).toString(8) } shouldBe listOf("755", "600", "700")
            failure { src("run.sh").dest("d", mode = 755) }.help shouldContain "octal"
        }

        scenario("overwrite = false keeps what is there", "src/a", "dist/a") {
            inTask { src("src/a").dest("dist", overwrite = false).texts() } shouldBe listOf("dist/a")
        }

        scenario("a flow sees the files that were there when it started") {
            repeat(600) { write("${1000 + it}", "$it") }
            inTask { src("*").mapFile { it.withRelative("${it.name.toInt() + 1}") }.dest(".") }
            (0..<600).filter { read("${1001 + it}") != "$it" }.shouldBeEmpty()
            tree() shouldHaveSize 601
        }

        scenario("the folder may depend on the file, and the written files flow on", "a.js", "b.css") {
            paths { runBlocking { src("*").dest { "out/${it.extension}" } } } shouldBe
                listOf("out/js/a.js", "out/css/b.css")
        }

        scenario(
            "something in the way is named, and no temporary file is left",
            "src/a",
            "src/b/c",
            "dist/a/keep",
            "other/b",
        ) {
            failure { src("src/a").dest("dist") }.message shouldBe "src/a: cannot write dist/a: a folder is in the way"
            failure { src("src/*/c").dest("other") }.message shouldContain "the file other/b is in the way"
            tree("dist") + tree("other") shouldBe listOf("a/keep", "b")
        }

        scenario("symlink makes links, and dest replaces them without writing through", "src/x/a") {
            inTask { src("src/**").symlink("dist", relative = true) }
            Files.readSymbolicLink(file("dist/x/a").toPath()).toString() shouldBe "../../src/x/a"
            inTask { src("src/**").mapText { "new" }.dest("dist") }
            read("src/x/a") to read("dist/x/a") shouldBe ("src/x/a" to "new")
            failure { src("src/**").symlink("src") }.message shouldContain "a link to itself"
        }
    })
