package kpipe.host.compile

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import java.io.File
import okio.ByteString

class ScriptCacheSpec :
    FunSpec({
        val script =
            CompiledScript(listOf("A"), mapOf("A" to byteArrayOf(1, 2)), emptyMap(), emptyList(), ByteString.EMPTY)
        fun entry(folder: File, text: String, toolchain: String = "one", isTest: Boolean = false) =
            ScriptCache(
                folder.toPath(),
                toolchain,
                CompileRequest(isTest, listOf(CompileRequest.Source(text, emptyList()))),
            )

        test("an entry is found only under its whole key") {
            val folder = tempdir()
            entry(folder, "a").store(script)
            entry(folder, "a").find()!!.classes()["A"] shouldBe byteArrayOf(1, 2)
            entry(folder, "a", toolchain = "two").find() shouldBe null
            entry(folder, "a", isTest = true).find() shouldBe null

            // Two keys may share the checksum that names their file.
            val first = folder.resolve("scripts").listFiles()!!.single()
            entry(folder, "b").store(script)
            first.copyTo(folder.resolve("scripts").listFiles()!!.single { it != first }, overwrite = true)
            entry(folder, "b").find() shouldBe null
        }

        test("an entry that is cut short or has any byte changed is a miss") {
            val folder = tempdir()
            entry(folder, "a").store(script)
            val file = folder.resolve("scripts").listFiles()!!.single()
            val whole = file.readBytes()
            for (at in whole.indices) {
                for (damaged in listOf(whole.copyOf(at), whole.copyOf().also { it[at]++ })) {
                    file.writeBytes(damaged)
                    entry(folder, "a").find() shouldBe null
                }
            }
        }

        test("past 500 entries, the one that was used longest ago goes") {
            val folder = tempdir()
            entry(folder, "used").store(script)
            val scripts = folder.resolve("scripts")
            scripts.listFiles()!!.single().setLastModified(1000)
            for (index in 1..499) scripts
                .resolve("$index")
                .apply { createNewFile() }
                .setLastModified(1000 + index * 1000L)
            entry(folder, "used").find() shouldNotBe null
            entry(folder, "new").store(script)
            scripts.list()!!.size shouldBe 500
            scripts.resolve("1").exists() shouldBe false
            entry(folder, "used").find() shouldNotBe null
        }
    })
