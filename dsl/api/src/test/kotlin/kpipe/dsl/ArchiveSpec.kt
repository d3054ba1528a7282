package kpipe.dsl

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.TimeZone
import java.util.zip.ZipEntry
import java.util.zip.ZipOutputStream
import kotlinx.coroutines.flow.toList
import kpipe.testing.Needs
import org.apache.commons.compress.archivers.tar.TarArchiveEntry
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream
import org.apache.commons.compress.archivers.tar.TarConstants

class ArchiveSpec :
    FunSpec({
        fun Sandbox.fill() {
            write("in/run é.sh").setExecutable(true)
            write("in/${"deep/".repeat(30)}a.txt")
            write("in/large", kotlin.random.Random(1).nextBytes(3 shl 20))
            write("in/empty", "")
            link("in/link", "empty")
        }

        fun Sandbox.pack() = inTask {
            src("in/**", followLinks = false).let { it.zip("a.zip") + it.tar("a.tar") + it.tar("a.tgz") }.dest("packed")
        }

        /** An entry with a target is a link. */
        fun Sandbox.tarOf(vararg entries: Pair<String, String?>) =
            TarArchiveOutputStream(file("bad.tar").outputStream()).use { tar ->
                for ((name, target) in entries) {
                    tar.putArchiveEntry(
                        TarArchiveEntry(
                                name,
                                if (target == null) TarConstants.LF_NORMAL else TarConstants.LF_SYMLINK,
                                true,
                            )
                            .apply { linkName = target.orEmpty() }
                    )
                    tar.closeArchiveEntry()
                }
            }

        scenario("archives open in unzip and tar, and in kpipe") {
            Needs.tool("unzip")
            fill()
            pack()
            sh("mkdir z t g && unzip -q packed/a.zip -d z && tar xf packed/a.tar -C t && tar xzf packed/a.tgz -C g")
            inTask { src("packed/a.zip").unzip().dest("uz").let { src("packed/a.tgz").untar().dest("ut") } }
            for (folder in listOf("z", "t", "g", "uz", "ut")) sh(
                "diff -r --no-dereference in $folder && test -x $folder/run* && test ! -x $folder/empty"
            )
        }

        scenario("archives do not depend on times, time zone or umask") {
            fill()
            pack()
            val first = sh("cksum packed/*")
            sh("chmod -R go= in && touch -d 2001-01-01 in/* && rm -r packed")
            val zone = TimeZone.getDefault()
            TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Kiritimati"))
            try {
                pack()
            } finally {
                TimeZone.setDefault(zone)
            }
            sh("cksum packed/*") shouldBe first
        }

        scenario("what tar and gzip write can be read, hard links too", "in/a") {
            sh("ln in/a in/b && tar cf t.tar -C in . && gzip -k in/a -f")
            inTask { src("t.tar").untar().texts() } shouldBe listOf("in/a", "in/a")
            inTask { src("in/a.gz").gunzip().toList().map { it.name to it.text() } } shouldBe listOf("a" to "in/a")
        }

        test("brotli reads what brotli wrote") {
            Needs.tool("brotli")
            sandbox("a").run {
                inTask { src("a").brotli().dest("out") }
                sh("brotli -dc out/a.br") shouldBe "a"
            }
        }

        scenario("no entry or link leaves its folder, and a refused archive writes nothing") {
            val cases =
                listOf(
                    arrayOf("../evil" to null),
                    arrayOf("/evil" to null),
                    arrayOf("a\\..\\..\\evil" to null),
                    arrayOf("l" to "/etc"),
                    arrayOf("d/l" to "../.."),
                    arrayOf("a" to ".", "l" to "a/.."),
                    arrayOf("l" to ".", "L/m" to ".."),
                )
            for (case in cases) {
                tarOf("fine" to null, *case)
                withClue(case.toList()) {
                    failure { src("bad.tar").untar().dest("out") }.message shouldContain "refusing the entry"
                }
            }
            ZipOutputStream(file("bad.zip").outputStream()).use { it.putNextEntry(ZipEntry("../evil")) }
            failure { src("bad.zip").unzip().dest("out") }.message shouldContain "leaves its folder"
            file("out").exists() shouldBe false
        }

        scenario("limits and damage are errors") {
            fill()
            pack()
            failure { src("packed/a.zip").unzip(maxBytes = 1000).drain() }.message shouldContain "more than 1.0 kB"
            failure { src("packed/a.tar").untar(maxEntries = 2).drain() }.message shouldContain "more than 2 entries"
            failure { src("packed/a.tgz").gunzip(maxBytes = 1000).drain() }.help shouldContain "maxBytes"
            for (name in listOf("packed/a.zip", "packed/a.tgz")) write(
                name,
                file(name).readBytes().also { it[it.size / 2]++ },
            )
            failure { src("packed/a.zip").unzip().drain() }.message shouldContain "packed/a.zip"
            failure { src("packed/a.tgz").untar().drain() }.message shouldContain "packed/a.tgz"
        }
    })
