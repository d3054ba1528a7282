package kpipe.web.rev

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kpipe.codec.Json
import kpipe.task.Plan
import kpipe.task.TaskBody
import kpipe.web.Site
import kpipe.web.Web
import kpipe.web.scenario
import kpipe.web.src

private fun fingerprinting(kind: String) = TaskBody { src("src/*.$kind", Web.rev("manifest.json")).dest("dist") }

/** Returns the manifest's keys, once it has checked that each entry leads to a file. */
private fun Site.entries(): List<Any?> {
    val manifest = Json.parse(read("dist/manifest.json")) as Map<*, *>
    manifest.values.filterNot { file("dist/$it").isFile } shouldBe emptyList()
    return manifest.keys.toList()
}

class ManifestSpec :
    FunSpec({
        scenario("tasks that run side by side each keep their entries") {
            val kinds = listOf("a", "b", "c", "d")
            for (kind in kinds) write("src/x.$kind" to kind, "src/y.$kind" to kind)
            fun run() =
                newPipeline().run {
                    run(Plan.parallel(*kinds.map { task(it).does(fingerprinting(it)) }.toTypedArray()), options)
                }
            run()
            entries().size shouldBe 8
            file("src/y.b").delete()
            run()
            entries() shouldBe listOf("x.a", "x.b", "x.c", "x.d", "y.a", "y.c", "y.d")
        }

        scenario("cached tasks lose only their own stale entries, and do not make each other run") {
            write("src/a.css" to "a", "src/b.css" to "b", "src/c.js" to "c")
            fun ran(vararg kinds: String) = kinds.filter { cached(it, fingerprinting(it)) }
            ran("css", "js") shouldBe listOf("css", "js")
            ran("css", "js") shouldBe emptyList()
            entries() shouldBe listOf("a.css", "b.css", "c.js")
            file("src/a.css").delete()
            ran("css", "js") shouldBe listOf("css")
            entries() shouldBe listOf("b.css", "c.js")
            file("dist").deleteRecursively()
            ran("js") shouldBe emptyList()
            entries() shouldBe listOf("c.js")
            ran("css") shouldBe emptyList()
            entries() shouldBe listOf("b.css", "c.js")
            write("src/c.js" to "changed")
            file(".kpipe").deleteRecursively()
            ran("js", "css")
            entries() shouldBe listOf("b.css", "c.js")
        }

        scenario("a task with no files left takes its entries back") {
            write("src/a.css" to "a", "src/c.js" to "c")
            for (kind in listOf("css", "js")) cached(kind, fingerprinting(kind))
            file("src/a.css").delete()
            cached("css", fingerprinting("css"))
            entries() shouldBe listOf("c.js")
        }

        scenario("two flows of one task add up") {
            write("src/a.css" to "a", "src/c.js" to "c")
            repeat(2) {
                file("dist").deleteRecursively()
                cached { task -> listOf("css", "js").forEach { fingerprinting(it).run(task) } }
                entries() shouldBe listOf("a.css", "c.js")
            }
        }
    })
