package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith
import java.io.File
import java.nio.file.Files
import java.nio.file.attribute.PosixFilePermissions
import kpipe.cache.LastRun

/** The samples were stored by version 1 of each format. They are never made anew. */
class FormatSpec :
    FunSpec({
        val samples = File("src/test/resources/version-1")

        scenario("the project state and a cache entry of version 1 open whole", "src/a") {
            file("src/a").toPath().let {
                Files.setPosixFilePermissions(it, PosixFilePermissions.fromString("rw-r--r--"))
            }
            cached {}
            val entry = cache.resolve("results").listFiles()!!.single()
            samples.resolve("entry").copyRecursively(entry, overwrite = true)
            samples.resolve("tasks").copyRecursively(file(".kpipe/tasks"), overwrite = true)
            // The state owns the first of these, and the journal of a killed run the second.
            write("dist/old", "old")
            write("dist/journaled", "journaled")
            cached { error("the sample should have stood in for this") } shouldBe "restored 1"
            tree("dist") shouldBe listOf("a")
            read("dist/a") shouldBe "src/a, from the sample"
            LastRun.read(root.path, "", "cached")!!.toString() shouldStartWith "2026-12-21"
        }
    })
