package kpipe.message

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import io.kotest.matchers.string.shouldNotContain
import java.io.IOException
import java.nio.file.Files
import kpipe.KpipeException

class MessageSpec :
    FunSpec({
        test("sizes are in powers of 1,000, and round into the next unit") {
            listOf(999L, 1000, 999_949, 999_950, 2_500_000_000, 5_000_000_000_000_000).map(Words::size) shouldBe
                listOf("999 B", "1.0 kB", "999.9 kB", "1.0 MB", "2.5 GB", "5000.0 TB")
        }

        test("counts have their plurals, and long lists are cut") {
            (0L..2).map { Words.count(it, "file") } shouldBe listOf("0 files", "1 file", "2 files")
            Words.some(List(10) { "$it" }) shouldEndWith "8, 9"
            Words.some(List(12) { "$it" }) shouldEndWith "8, 9 and 2 more"
        }

        test("a near match is a slip away, and longer names allow more slips") {
            val names = listOf("build", "test", "rest", "stylesheets")
            listOf("biuld", "BUILD", "best", "rest", "stilesheet", "bld", "").map { NearMatch.of(it, names) } shouldBe
                listOf("build", "build", "test", "rest", "stylesheets", null, null)
        }

        test("an excerpt puts its caret under the column, on a long line too") {
            Excerpt.of("a.css", 10, 2, "\ta b\nnext", "wrong") shouldBe "a.css:10:3: wrong\n10 | \ta b\n   | \t ^"
            val (_, line, caret) = Excerpt.of("a", 1, 500, "a".repeat(500) + "X" + "b".repeat(500), "m").lines()
            line.length shouldBe "1 | ".length + 160
            caret.indexOf('^') shouldBe line.indexOf('X')
        }

        test("real failures of the disk are put into plain words") {
            val folder = tempdir().toPath()
            val file = Files.createFile(folder.resolve("file"))
            fun reason(action: () -> Any) = Failures.reason(shouldThrow<IOException> { action() })
            reason { Files.size(folder.resolve("none")) } shouldBe "no such file or directory"
            reason { folder.resolve("none").toFile().inputStream() } shouldBe "no such file or directory"
            reason { Files.createDirectory(file) } shouldBe "$file is in the way"
            reason { Files.delete(folder) } shouldBe "a folder that is not empty is in the way"
            reason { Files.list(file) } shouldBe "not a directory"
            reason { Files.size(file.resolve("below")) } shouldBe "not a directory"
            Failures.reason(java.io.EOFException()) shouldBe "EOFException"
        }

        test("a file that no array can hold gets other help than one that the heap cannot") {
            Failures.tooLarge("a", 1L shl 30).help shouldContain "-Xmx"
            shouldThrow<KpipeException> { Failures.checkFitsInMemory("a", 3L shl 30) }
                .run {
                    message shouldBe "a (3072 MB) is too large to hold in memory whole"
                    help shouldNotContain "-Xmx"
                }
        }
    })
