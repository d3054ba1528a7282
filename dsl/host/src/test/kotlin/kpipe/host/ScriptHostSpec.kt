package kpipe.host

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.File
import kpipe.host.imports.LockMode
import kpipe.host.install.Installation
import kpipe.host.source.Diagnostic
import kpipe.host.source.ScriptException
import kpipe.task.Pipeline
import kpipe.task.Plan
import kpipe.task.RunOptions

class ScriptHostSpec :
    FunSpec({
        val cache = tempdir()
        val host = autoClose(ScriptHost(Installation(cache.toPath()), LockMode.EXTEND))

        fun project(vararg files: Pair<String, String>) =
            tempdir().apply {
                for ((path, text) in files) resolve(path).apply { parentFile.mkdirs() }.writeText(text)
            }

        lateinit var pipeline: Pipeline

        fun File.load(with: ScriptHost = host): LoadedScript {
            pipeline = Pipeline.create(toPath())
            return with.load(resolve("pipeline.kts").toPath(), pipeline, listOf("arg")) {}
        }

        fun LoadedScript.names() = pipeline.tasks().map { it.name }

        fun File.problem() = shouldThrow<ScriptException> { load() }.diagnostics().first()

        fun Diagnostic.Place?.spelled() = this?.run { "${path().substringAfterLast('/')}:${line()}:${column()}" }

        test("imports nest, a diamond loads once, and modules may share a name") {
            val script =
                project(
                        "pipeline.kts" to
                            "@file:Import(\"a/m.kts\")\n/* /* nested */ */ @file:[Suppress(\"x)\") Import(\"b/m.kts\")]\na(pipeline); b(pipeline)\npipeline.task(args[0] + moduleDir.resolve(\"a\").toFile().isDirectory) {}",
                        "a/m.kts" to
                            "@file:Import(\"../count.kts\")\nfun a(p: Pipeline) = p.task(moduleDir.name + ++count) {}",
                        "b/m.kts" to
                            "@file:Import(\"../count.kts\")\nfun b(p: Pipeline) = p.task(moduleDir.name + ++count) {}",
                        "count.kts" to "var count = 0",
                    )
                    .load()
            script.names() shouldBe listOf("a1", "b2", "argtrue")
        }

        test("the key covers every import, and damage is a miss") {
            val root =
                project(
                    "pipeline.kts" to "@file:Import(\"m.kts\")\npipeline.task(name) {}",
                    "m.kts" to "val name = \"one\"",
                )
            root.load().names() shouldBe listOf("one")
            root.resolve("m.kts").writeText("val name = \"two\"")
            root.load().names() shouldBe listOf("two")
            for (entry in cache.resolve("scripts").listFiles()!!) {
                entry.writeBytes(
                    entry.readBytes().also {
                        it[it.size / 2]++
                    }
                )
            }
            root.load().names() shouldBe listOf("two")
        }

        test("a script works however it was saved") {
            val text =
                "#!/usr/bin/env kpipe\n@file:Import(\"m.kts\")\n@Task(\"\"\"é\n\"\"\") fun z() {}\n@Task fun a() {}"
            for (saved in
                listOf(
                    text.toByteArray(),
                    "\uFEFF$text".toByteArray(),
                    "\uFEFF$text".toByteArray(Charsets.UTF_16LE),
                    text.replace("\n", "\r\n").toByteArray(),
                )) {
                val root = project("m.kts" to "").apply { resolve("pipeline.kts").writeBytes(saved) }
                root.load().let { pipeline }.tasks().map { it.name + it.description } shouldBe listOf("zé\n", "a")
            }
            project()
                .apply {
                    resolve("pipeline.kts").writeBytes(text.toByteArray(Charsets.ISO_8859_1))
                }
                .problem()
                .message() shouldContain "not valid UTF-8"
        }

        test("a compile error is placed in its module, each time") {
            val root =
                project("pipeline.kts" to "@file:Import(\"m.kts\")", "m.kts" to "\nfun f() = pipeline.task(\"a\") {}")
            val problem = root.problem()
            problem.place().spelled() shouldBe "m.kts:2:11"
            problem.message() shouldContain "there is no pipeline here"
            problem.help() shouldContain "fun addTasks(pipeline: Pipeline) = pipeline.task(\"name\") { ... }"
            root.problem() shouldBe problem
        }

        test("a function that is not marked is named as such") {
            project("pipeline.kts" to "fun forgot() {}").load().helpForUnknown("forgot") shouldBe
                "the function 'forgot' is no task until it is marked with @Task"
        }

        test("missing, circular and computed imports are explained at their line") {
            project("pipeline.kts" to "\n@file:Import(\"claen.kts\")", "clean.kts" to "").problem().run {
                listOf(message(), place().spelled(), help())
            } shouldBe
                listOf(
                    "cannot import claen.kts: there is no such file",
                    "pipeline.kts:2:7",
                    "did you mean 'clean.kts'?",
                )
            project(
                    "pipeline.kts" to "@file:Import(\"a.kts\")",
                    "a.kts" to "@file:Import(\"b.kts\")",
                    "b.kts" to "@file:Import(\"a.kts\")",
                )
                .problem()
                .message() shouldBe "the imports form a cycle: a.kts -> b.kts -> a.kts"
            project("pipeline.kts" to "@file:Import(\"\$x.kts\")").problem().message() shouldContain "plain strings"
        }

        test("@Task in a module registers nothing, and says how to") {
            val script =
                project(
                        "pipeline.kts" to "@file:Import(\"m.kts\")\npipeline.task(::given)",
                        "m.kts" to "@Task fun lost() {}\n@Task fun given() {}",
                    )
                    .load()
            script.names() shouldBe listOf("given")
            script.warnings().single().help() shouldContain "pipeline.task(::lost)"
        }

        test("a failure is traced to its line, through inlined code too") {
            val script =
                project(
                        "pipeline.kts" to
                            """
                            @Task fun direct() { listOf(1).forEach { check(it == 0) } }
                            @Task fun inlined() = flowOf(1)
                                .map { it / 0 }
                            @Task suspend fun step() = flowOf(pipeFile("a", byteArrayOf(-23)))
                                .replace("a", "b")
                                .concat("c").drain()
                            @Task suspend fun late() { delay(1)
                                exec("false") }
                            """
                                .trimIndent()
                    )
                    .load()
            script.names().map { name ->
                script
                    .placeOf(
                        pipeline.prepare(Plan.named(name), RunOptions.defaults()).execute().tasks.single().error()!!
                    )
                    ?.line()
            } shouldBe listOf(1, 3, 5, 8)
            project("pipeline.kts" to "\nerror(\"no\")").problem().run { message() to place()?.line() } shouldBe
                ("the script failed to load: no" to 2)
        }
    })
