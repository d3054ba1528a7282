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
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream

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

        /** Each name is given as bytes, and stored with no flag for UTF-8. */
        fun Sandbox.zipOf(vararg names: ByteArray, unix: Boolean = false) =
            ZipArchiveOutputStream(file("a.zip")).use { zip ->
                zip.setEncoding("ISO-8859-1")
                for ((index, name) in names.withIndex()) {
                    zip.putArchiveEntry(
                        ZipArchiveEntry(String(name, Charsets.ISO_8859_1)).apply { if (unix) unixMode = 420 }
                    )
                    zip.write(index)
                    zip.closeArchiveEntry()
                }
            }

        scenario("names without the UTF-8 flag follow the zip format, or the charset that is given") {
            zipOf(bytes(0x61, 0x82), bytes(0x61, 0x8A))
            inTask { src("a.zip").unzip().relatives() } shouldBe listOf("aé", "aè")
            inTask { src("a.zip").unzip(charset = charset("IBM866")).relatives() } shouldBe listOf("aВ", "aК")
            failure { src("a.zip").unzip(charset = Charsets.UTF_8).drain() }.message shouldContain "is not valid UTF-8"
            zipOf("é".toByteArray(), unix = true)
            inTask { src("a.zip").unzip().relatives() } shouldBe listOf("é")
        }

        scenario("a tar's names are decoded strictly, in every tar format") {
            sh("mkdir old new && touch \"old/$(printf 'a\\351')\" \"old/$(printf 'a\\350')\" new/é new/я")
            sh("tar cf old.tar --sort=name -C old . && rm -r old")
            failure { src("old.tar").untar().drain() }.help shouldContain "untar(charset = "
            inTask { src("old.tar").untar(charset = Charsets.ISO_8859_1).relatives() } shouldBe listOf("aè", "aé")
            for (format in listOf("gnu", "pax", "ustar")) {
                sh("tar czf new.tgz --format=$format --sort=name -C new .")
                inTask { src("new.tgz").untar().relatives() } shouldBe listOf("é", "я")
            }
        }

        scenario("two entries never become one", "a") {
            for (other in listOf("d/a", "./d/a", "d\\a", "d//a")) {
                zipOf("d/a".toByteArray(), other.toByteArray(), unix = true)
                failure { src("a.zip").unzip().drain() }.message shouldContain "differ, and would both be d/a"
            }
            sh("tar cf t.tar a && echo new > a && tar rf t.tar a")
            inTask { src("t.tar").untar().texts() } shouldBe listOf("new\n")
            warnings shouldBe listOf("t.tar holds a more than once, and the last one counts")
        }

        scenario("a format that is not supported is named") {
            write("a.tar.xz", bytes(0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, 0, 4))
            for (step in listOf<FileFlow.() -> FileFlow>({ untar() }, { unzip() }, { gunzip() })) {
                failure { src("a.tar.xz").step().drain() }.message shouldBe
                    "a.tar.xz: it is in the xz format, which is not supported"
            }
            zipOf(bytes(0x61))
            failure { src("a.zip").untar().drain() }.help shouldBe "use unzip()"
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
