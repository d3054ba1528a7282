package kpipe.watch

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Files
import java.nio.file.Path
import kpipe.disk.Access
import kpipe.disk.Disk
import kpipe.disk.Probes
import kpipe.task.Pipeline
import kpipe.task.RunFields
import kpipe.task.RunOptions
import kpipe.task.TaskBody

class WatchedFilesSpec :
    FunSpec({
        lateinit var root: File
        lateinit var watched: WatchedFiles
        beforeTest {
            root = tempdir().canonicalFile
            watched = WatchedFiles("$root")
        }

        fun write(path: String, text: String = "") = root.resolve(path).apply { parentFile.mkdirs() }.writeText(text)

        fun changes() =
            sortedMapOf<String, Change.Kind>()
                .also { watched.refresh(it) }
                .map { (path, kind) -> "$kind ${path.removePrefix("$root/")}" }

        /** Runs a task whose accesses are recorded, as a round of `kpipe watch` does. */
        fun record(into: WatchedFiles = watched, body: TaskBody) =
            Pipeline.create(root.toPath()).use {
                it.run(it.task("t").does(body), RunFields.of(RunOptions.defaults()).recordedBy(into))
            }

        test("a file that was read by name may appear, change and go, and each change is told once") {
            watched.add("$root/new/a")
            changes().shouldBeEmpty()
            watched.isStale shouldBe false
            write("new/a")
            changes() shouldBe listOf("ADDED new/a")
            write("new/a", "longer")
            changes() shouldBe listOf("CHANGED new/a")
            root.resolve("new").deleteRecursively()
            changes() shouldBe listOf("REMOVED new/a")
            changes().shouldBeEmpty()
            watched.isStale shouldBe true
        }

        test("a link is followed to its target's folder, and a circle of links ends") {
            write("far/target")
            Files.createSymbolicLink(root.resolve("link").toPath(), Path.of("far/target"))
            Files.createSymbolicLink(root.resolve("circle").toPath(), Path.of("circle"))
            listOf("link", "circle").forEach { watched.add("$root/$it") }
            watched.folders() shouldBe setOf("$root", "$root/far")
            listOf("far/target", "far/other").map { watched.concerns("$root/$it") } shouldBe listOf(true, false)
            write("far/target", "longer")
            changes() shouldBe listOf("CHANGED link")
        }

        test("for a path that a tool only looked at, only its presence counts") {
            watched.note(Access.Probe("$root/a", Probes.stateOf("$root/a", Disk.readOnly("$root")), false))
            write("a")
            changes() shouldBe listOf("ADDED a")
            write("a", "longer")
            changes().shouldBeEmpty()
            root.resolve("a").delete()
            changes() shouldBe listOf("REMOVED a")
        }

        test("a run's own writes are no change, nor is an edit of an output, but its removal is") {
            write("src/a")
            record { it.src("src/**").dest("src/copy") }
            changes().shouldBeEmpty()
            record { it.src("src/a").dest("dist") }
            changes().shouldBeEmpty()
            write("dist/a", "edited")
            changes().shouldBeEmpty()
            root.resolve("dist/a").delete()
            changes() shouldBe listOf("REMOVED dist/a")
        }

        test("a run that failed early inherits what the last one read") {
            write("src/a")
            watched.inherit(WatchedFiles("$root").also { earlier -> record(earlier) { it.src("src/*").drain() } })
            write("src/b")
            changes() shouldBe listOf("ADDED src/b")
        }
    })
