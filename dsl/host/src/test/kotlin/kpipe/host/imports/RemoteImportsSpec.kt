package kpipe.host.imports

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldEndWith
import io.kotest.matchers.string.shouldNotContain
import java.io.File
import kpipe.host.source.ScriptException

private class Importer(top: File) {
    val module = GitRepository(top.resolve("tasks"))
    val moduleFolder = top.resolve("tasks")
    val script = top.resolve("project/pipeline.kts").apply { parentFile.mkdir() }
    val lock = script.resolveSibling(LockFile.NAME)
    val cache = top.resolve("cache")

    init {
        script.writeText("@file:Import(\"a.kts\", from = \"git+../tasks#main\")")
    }

    /** Follows the script's imports, and returns the text of the first file. */
    fun load(mode: LockMode = LockMode.EXTEND): String =
        RemoteImports(script.toPath().parent, script.toPath(), mode, cache.toPath()).use {
            ScriptGraph("$script", it) {}.files().first().text()
        }

    fun refusal(mode: LockMode = LockMode.EXTEND) = shouldThrow<ScriptException> { load(mode) }.message
}

class RemoteImportsSpec :
    FunSpec({
        fun importing(name: String, body: Importer.() -> Unit) = test(name) { Importer(tempdir().canonicalFile).body() }

        importing("a pin holds when the branch moves, with or without the cache, until it is updated") {
            val first = module.commit("// first")
            load() shouldBe "// first"
            lock.readText() shouldEndWith "[pipeline.kts]\ngit ../tasks#main\n  commit $first\n"
            module.commit("// second")
            cache.deleteRecursively()
            load() shouldBe "// first"
            load(LockMode.UPDATE) shouldBe "// second"
            moduleFolder.deleteRecursively()
            load(LockMode.FROZEN) shouldBe "// second"
        }

        importing("a frozen lock file must list just what is used, and is never written") {
            module.commit("")
            refusal(LockMode.FROZEN) shouldBe "--locked was given, but kpipe.lock is missing"
            load()
            val pinned = lock.readText()
            script.writeText(script.readText().replace("#main", "#HEAD"))
            refusal(LockMode.FROZEN) shouldEndWith "has no entry for git ../tasks#HEAD"
            script.writeText("// nothing")
            refusal(LockMode.FROZEN) shouldEndWith "does not list just what pipeline.kts uses"
            load(LockMode.READ_ONLY)
            lock.readText() shouldBe pinned
            load()
            lock.readText() shouldNotContain "tasks"
        }

        importing("a remote module cannot reach outside itself") {
            for (annotation in listOf("Import(\"../b.kts\")", "DependsOn(\"../b.jar\")")) {
                module.commit("@file:$annotation")
                refusal(LockMode.UPDATE) shouldEndWith "leaves the module git+../tasks#main"
            }
        }

        importing("a source, jar or repository that cannot be meant is named before anything is fetched") {
            fun refusalOf(annotation: String) = script.writeText("@file:$annotation").let { refusal() }
            refusalOf("Import(\"a\", from = \"../tasks\")") shouldBe
                "'../tasks' is neither git+URL#ref nor group:artifact:version"
            refusalOf("Import(\"a\", from = \"a:b\")") shouldBe "'a:b' is not of the form group:artifact:version"
            refusalOf("DependsOn(\"libs/none.jar\")") shouldBe "there is no jar libs/none.jar"
            refusalOf("Repository(\"other:place\")") shouldBe "'other:place' is not the URL of a repository"
        }
    })
