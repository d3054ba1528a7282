package kpipe.e2e.release

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import java.io.File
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

/** Opens what release 0.1.0 stored. The samples are archives, since a checkout would lose their times and modes. */
class StoredSampleSpec :
    FunSpec({
        fun unpack(name: String) =
            tempdir().canonicalFile.also {
                sh(it.toPath(), "tar -xpzf '${File("src/test/stored/0.1.0").absolutePath}/$name.tar.gz'")
            }

        test("a result in a remote cache is restored whole, from a pack and from a blob of its own") {
            val sample = unpack("remote-cache")
            // A key holds the build of kpipe, so the server gives the sample's two entries for whatever keys come.
            val entries = ArrayDeque(listOf("questions", "result"))
            val events = ArrayList<Event>()
            withServer({ _, path, _ ->
                sample.resolve(if (path.startsWith("/ac/")) "ac/${entries.removeFirst()}" else path.drop(1)).readBytes()
            }) { url ->
                Pipeline.create(sample.resolve("project").toPath()).use { pipeline ->
                    pipeline.on { events += it }
                    val task = pipeline.task("build").cache(true).does(TaskBody { error("the sample should stand in") })
                    pipeline.run(task, HttpCache.at(url).addTo(RunOptions.defaults().cacheFolder(tempdir().toPath())))
                }
            }
            events.filterIsInstance<Event.Warning>().shouldBeEmpty()
            events.filterIsInstance<Event.TaskSkipped>() shouldBe listOf(Event.TaskSkipped("build", 2, true))
            sample.resolve("project/dist/small.txt").readText() shouldBe "small"
            sample.resolve("project/dist/large.txt").readText() shouldBe "small".repeat(300_000)
        }

        test("the scratch journal of a killed run leads to its temporary files, which the next run removes") {
            val project = unpack("killed-run")
            fun leftovers() =
                project.walk().filter { it.name.startsWith(".kpipe-tmp-") || it.name == "journal" }.toList()

            leftovers() shouldHaveSize 2
            Pipeline.create(project.toPath()).use { it.run(it.task("next").does(TaskBody {}), RunOptions.defaults()) }
            leftovers().shouldBeEmpty()
            project.resolve("dist/kept.txt").readText() shouldBe "kept"
        }

        test("downloads are found by their stamps, with no repository to fetch them from again") {
            val sample = unpack("downloads")
            val script = sample.resolve("project/pipeline.kts").toPath()
            fun graph() =
                RemoteImports(script.parent, script, LockMode.FROZEN, sample.resolve("cache").toPath()).use {
                    ScriptGraph("$script", it) {}
                }

            graph().files().dropLast(1).map { it.text().trim() } shouldBe
                listOf("val fromGit = 1", "val published = \"published\"")
            graph().jars().map { File(it).name } shouldBe listOf("library.jar")
            File(graph().files().first().path()).appendText("damage")
            shouldThrow<ScriptException> { graph() }
        }
    })
