package kpipe.e2e.release

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.collections.shouldNotBeEmpty
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Path
import kpipe.codec.Json
import kpipe.e2e.sh
import kpipe.host.imports.LockMode
import kpipe.host.imports.RemoteImports
import kpipe.host.imports.ScriptGraph
import kpipe.host.source.ScriptException
import kpipe.remote.HttpCache
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.RunOptions
import kpipe.task.TaskBody
import kpipe.testkit.PipelineTest
import kpipe.testkit.kpipeLauncher
import kpipe.testkit.pipelineTest

/** Opens what each release stored. With `-Drecord=LAUNCHER` it records the sample of that kpipe instead. */
class StoredSampleSpec :
    FunSpec({
        val launcher = System.getProperty("record")
        if (launcher != null) test("records a sample") { recordSample(launcher) }

        for (archive in File("src/test/stored").listFiles()!!.sorted().filter { launcher == null }) {
            val version = archive.name.removeSuffix(".tar.gz")
            fun unpack(into: Path, part: String = "") = sh(into, "tar -xpzf '${archive.absolutePath}' $part")
            fun unpacked() = tempdir().canonicalFile.also { unpack(it.toPath()) }
            fun inProject(name: String, body: suspend PipelineTest.() -> Unit) =
                test("$version: $name") {
                    pipelineTest(script = null) {
                        unpack(dir, "--strip-components=1 project")
                        body()
                    }
                }

            inProject("the project state still owns its outputs, so a stale one goes and an edited one stays") {
                sh(dir, "rm -r src/sub src/small.txt")
                writeFile("dist/small.txt", "edited")
                writeFile("dist/foreign.txt", "foreign")
                run("build")
                listFiles("dist/**") shouldBe listOf("dist/foreign.txt", "dist/large.txt", "dist/small.txt")
                isDeleted("dist/sub")
            }

            inProject("lastRun() gives the time that was stored") {
                run("stamp") { message(Regex("^last run: 20\\d\\d-")) }
            }

            inProject("the journals of a killed run lead to its temporary files and its outputs") {
                fun leftovers() = sh(dir, "find . -name '.kpipe-tmp-*' -o -path './.kpipe/tmp/*'").lines() - ""
                leftovers().filter { "copies/" in it }.shouldNotBeEmpty()
                listFiles("copies/*") shouldContainAll listOf("copies/0", "copies/1")
                sh(dir, "rm parts/[1-9]*")
                run("parts")
                leftovers().shouldBeEmpty()
                listFiles("copies/**") shouldBe listOf("copies/0")
            }

            // A key holds the build of kpipe, so the next two tests put the sample's entries under today's keys.
            test("$version: an entry of the cache is restored whole") {
                val sample = unpacked().apply { keepOnlySources() }
                sample.runBuild(RunOptions.defaults())
                val entry = sample.resolve("cache/results").listFiles()!!.single()
                sample.resolve("entry").copyRecursively(entry, overwrite = true)
                sample.runBuild(RunOptions.defaults()) shouldBe listOf(Event.TaskSkipped("build", 3, false))
                sample.shouldHoldOutputs()
            }

            test("$version: a result in a remote cache is restored whole") {
                val sample = unpacked().apply { keepOnlySources() }
                // The list of a task's inputs is sent last and fetched first.
                val entries = ArrayDeque(listOf("ac/1", "ac/0"))
                withServer({ _, path, _ ->
                    sample.resolve("remote/" + if (path.startsWith("/ac/")) entries.removeFirst() else path).readBytes()
                }) { url ->
                    sample.runBuild(HttpCache.at(url).addTo(RunOptions.defaults())) shouldBe
                        listOf(Event.TaskSkipped("build", 3, true))
                }
                sample.shouldHoldOutputs()
            }

            test("$version: the lock file leads to the downloads, with no repository to fetch them from again") {
                val sample = unpacked()
                val script = sample.resolve("importer/pipeline.kts").toPath()
                fun graph() =
                    RemoteImports(script.parent, script, LockMode.FROZEN, sample.resolve("cache").toPath()).use {
                        ScriptGraph("$script", it) {}
                    }

                graph().files().dropLast(1).map { it.text() } shouldBe listOf("val fromGit = 1", "val published = 2")
                graph().jars().map { File(it).name } shouldBe listOf("library.jar")
                File(graph().files().first().path()).appendText("damage")
                shouldThrow<ScriptException> { graph() }
            }

            test("$version: the same session still writes each kind of event line, with its keys and their types") {
                val sample = unpacked()
                val recorded = shapesIn(sample.resolve("events.jsonl"))
                val shapes = shapesIn(watchSession(sample.resolve("project"), "${kpipeLauncher()}"))
                recorded.map { it.substringBefore('.') }.toSet() shouldContainAll setOf("changed", "log", "warning")
                shapes shouldContainAll recorded
            }
        }
    })

/** Returns a text such as `taskSkipped.remote: Boolean` for each key of each line. */
private fun shapesIn(events: File): Set<String> =
    events
        .readLines()
        .map { Json.parse(it) as Map<*, *> }
        .flatMap { line -> line.map { (key, value) -> "${line["event"]}.$key: ${value?.javaClass?.simpleName}" } }
        .toSet()

private fun File.keepOnlySources() = sh(toPath(), "rm -r project/dist project/.kpipe")

/** Runs a cached task `build` that does nothing itself, and returns its warnings and its skip. */
private fun File.runBuild(options: RunOptions): List<Event> {
    val events = ArrayList<Event>()
    Pipeline.create(resolve("project").toPath()).use { pipeline ->
        pipeline.on { if (it is Event.Warning || it is Event.TaskSkipped) events += it }
        pipeline.run(
            pipeline.task("build").cache(true).does(TaskBody {}),
            options.cacheFolder(resolve("cache").toPath()),
        )
    }
    return events
}

private fun File.shouldHoldOutputs() {
    for ((path, text) in sampleSources) resolve("project/dist/$path").readText() shouldBe text.uppercase()
}
