package kpipe.dsl

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldStartWith
import java.util.zip.GZIPInputStream
import kotlin.random.Random
import kotlinx.coroutines.flow.asFlow

class TextSpec :
    FunSpec({
        scenario("encoding, mark and line ends come back as they were") {
            val forms =
                listOf(
                    "" to "UTF-8",
                    "\uFEFF" to "UTF-8",
                    "\uFEFF" to "UTF-16LE",
                    "\uFEFF" to "UTF-16BE",
                    "\uFEFF" to "UTF-32LE",
                )
            for ((mark, name) in forms) {
                write("a.txt", "${mark}é\r\nold\r\n".toByteArray(charset(name)))
                inTask {
                    src("a.txt")
                        .mapText { it.also { text -> text shouldStartWith "é" } }
                        .replace("old", "1\n2")
                        .dest("out")
                }
                withClue(name) {
                    file("out/a.txt").readBytes() shouldBe "${mark}é\r\n1\r\n2\r\n".toByteArray(charset(name))
                }
            }
        }

        scenario("a literal replacement gives what the same edit of the text does") {
            val random = Random(3)
            val letters = listOf("a", "a", "b", "é", "Ã", "€", "\uD83D\uDE00", "\uFFFD", "\n")
            fun text(least: Int, most: Int) =
                List(random.nextInt(least, most)) { letters.random(random) }.joinToString("")
            val texts = List(60) { text(0, 30) }
            val files = texts.mapIndexed { index, text -> pipeFile("$index.txt", text) }
            repeat(150) {
                val (old, new) = text(1, 4) to text(0, 3)
                withClue("$old to $new") {
                    inTask { files.asFlow().replace(old, new).texts() } shouldBe texts.map { it.replace(old, new) }
                }
            }
            write("cut.txt", "a€".toByteArray().dropLast(1).toByteArray())
            failure { src("cut.txt").replace("x", "y") }.message shouldContain "not valid UTF-8 (byte 0xE2 at offset 1)"
        }

        scenario("a text to replace that spans lines is found in a CRLF file too") {
            write("a.txt", "a\r\nb\r\nc")
            inTask { src("a.txt").replace("a\nb", "1\n2\n3").texts() } shouldBe listOf("1\r\n2\r\n3\r\nc")
            inTask { src("a.txt").replace("\n", " ").texts() } shouldBe listOf("a b c")
            inTask { src("a.txt").replace("\n", "\r\n").texts() } shouldBe listOf("a\r\nb\r\nc")
            inTask { src("a.txt").replace("\n", "\n\n").texts() } shouldBe listOf("a\r\n\r\nb\r\n\r\nc")
        }

        scenario("line ends can be converted on purpose") {
            write("a.txt", "a\r\nb\r\n")
            inTask { src("a.txt").replace("\r\n", "\n").texts() } shouldBe listOf("a\nb\n")
        }

        scenario("binary files pass untouched") {
            val inputs =
                mapOf(
                    "signature" to PNG,
                    "extension.woff2" to "aaa".toByteArray(),
                    "nul.dat" to bytes(0x61, 0, 1, 2),
                )
            inputs.forEach(::write)
            inTask { src("*").replace("a", "b").dest("out") }
            inputs.forEach { (name, contents) -> file("out/$name").readBytes() shouldBe contents }
        }

        scenario("text that cannot be decoded names the file, the offset and charset") {
            write("latin.txt", "café".toByteArray(Charsets.ISO_8859_1))
            write("wide.txt", "привет мир".toByteArray(Charsets.UTF_16LE))
            failure { src("latin.txt").replace("c", "C") }.run { message to help } shouldBe
                ("latin.txt is not valid UTF-8 (byte 0xE9 at offset 3)" to
                    "name its encoding: src(..., charset = Charsets.ISO_8859_1)")
            failure { src("wide.txt").replace("c", "C") }.help shouldContain "Charsets.UTF_16LE"
            inTask { src("latin.txt", charset = Charsets.ISO_8859_1).replace("c", "C").dest("out") }
            file("out/latin.txt").readBytes() shouldBe "Café".toByteArray(Charsets.ISO_8859_1)
            failure { src("latin.txt", charset = Charsets.ISO_8859_1).replace("c", "€") }.message shouldContain
                "U+20AC, which ISO-8859-1 cannot hold"
        }

        scenario("concat keeps the order, and puts no mark in the middle") {
            write("z/lib.js", BOM + "lib // end".toByteArray())
            write("a/empty.js", "")
            write("a/plugin.js", BOM + "plugin".toByteArray())
            inTask { src("z/lib.js", "a/*.js").concat("all.js").dest("out") }
            read("out/all.js") shouldBe "\uFEFFlib // end\n\nplugin"
            paths { src("none/*", allowEmpty = true).concat("all.js") }.shouldBeEmpty()
        }

        scenario("gzip gives what gunzip turns back, at any size") {
            for (contents in listOf(bytes(), PNG, Random(1).nextBytes(3 shl 20))) {
                write("a.bin", contents)
                inTask { src("a.bin").gzip().dest("out") }
                GZIPInputStream(file("out/a.bin.gz").inputStream())
                    .use { it.readBytes() }
                    .contentEquals(contents) shouldBe true
            }
        }

        scenario("readText reads marks and refuses what is not text") {
            write("v", "\uFEFF1.0".toByteArray(Charsets.UTF_16LE))
            write("bad", bytes(0xE9))
            inTask { readText("v") } shouldBe "1.0"
            failure { readText("bad") }.help shouldContain "readText(..., charset ="
        }
    })
