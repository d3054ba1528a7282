package kpipe.e2e.release

import java.io.File
import kotlin.io.path.createParentDirectories
import kotlin.io.path.writeBytes
import kpipe.e2e.COMMIT
import kpipe.e2e.ownMaven
import kpipe.e2e.publish
import kpipe.e2e.sh
import kpipe.testkit.PipelineRun
import kpipe.testkit.PipelineTest
import kpipe.testkit.pipelineTest

const val SAMPLE_SCRIPT = "src/test/pipelines/stored/pipeline.kts"

/** The sources of the task `build`. The large one does not fit into a pack of the remote cache. */
val sampleSources = mapOf("small.txt" to "small", "sub/old.txt" to "old", "large.txt" to "large".repeat(300_000))

/**
 * Lets the kpipe that [launcher] starts write each of its formats, and packs them as `src/test/stored/VERSION.tar.gz`.
 * The sample is an archive because a checkout would lose the times and modes of its files.
 */
suspend fun recordSample(launcher: String) =
    pipelineTest(SAMPLE_SCRIPT) {
        val env = ownMaven() + ("KPIPE_CACHE_DIR" to "$dir/cache")
        suspend fun start(folder: String, vararg arguments: String, checks: suspend PipelineRun.() -> Unit = {}) =
            kpipe("-C", folder, *arguments, env = env, launcher = listOf(launcher), checks = checks)

        sh(dir, "mkdir project && mv pipeline.kts project")
        for ((path, text) in sampleSources) writeFile("project/src/$path", text)
        withRecordingCache { url ->
            sh(dir, "KPIPE_CACHE_DIR=cache '$launcher' -C project run build --remote-cache $url --remote-cache-write")
        }
        sh(dir, "cp -Rp cache/results/* entry ")
        start("project", "run", "stamp")

        repeat(100) { writeFile("project/parts/$it", "$it") }
        writeFile("project/hang", "")
        start("project", "run", "parts") {
            repeat(2) { message("waiting") }
            ProcessHandle.of(pid).get().destroyForcibly()
            exits(128 + 9)
        }
        deleteFile("project/hang")

        writeImports()
        start("importer", "lock")

        sh(dir, "cp -Rp project watched")
        watchSession(dir.resolve("watched").toFile(), launcher, "KPIPE_CACHE_DIR=../cache")

        val version = sh(dir, "KPIPE_CACHE_DIR=cache '$launcher' --version").trim().substringAfter(' ')
        val archive = File("src/test/stored/$version.tar.gz").absolutePath
        val parts = "project entry remote importer cache/downloads events.jsonl"
        sh(dir, "tar --format=posix --owner=0 --group=0 --sort=name -czf '$archive' $parts")
    }

/** Keeps the blobs under their hashes, and the entries under their numbers in the order in which they were sent. */
private fun PipelineTest.withRecordingCache(body: (url: String) -> Unit) {
    var entryCount = 0
    withServer(
        { method, path, sent ->
            if (method != "PUT") return@withServer null
            val name = if (path.startsWith("/ac/")) "ac/${entryCount++}" else path.drop(1)
            dir.resolve("remote/$name").createParentDirectories().writeBytes(sent)
            ByteArray(0)
        },
        body,
    )
}

private fun PipelineTest.writeImports() {
    writeFile("tasks/a.kts", "val fromGit = 1")
    sh(dir.resolve("tasks"), "$COMMIT && git tag v1")
    writeFile("words/published.kts", "val published = 2")
    publish("words:1.0", "words", repository = "central")
    writeFile(
        "importer/pipeline.kts",
        """
        @file:DependsOn("org.example:words:1.0")
        @file:Import("a.kts", from = "git+../tasks#v1")
        @file:Import("published.kts", from = "org.example:words:1.0")
        """
            .trimIndent(),
    )
}

/**
 * Watches a copy of the sample's project through changes that cause every kind of event, and returns the file of event
 * lines beside it. A shell drives the run, since the test kit would take the events for itself.
 */
fun watchSession(project: File, launcher: String, settings: String = ""): File {
    val session =
        """
        idle() {
          for attempt in $(seq 1200); do [ "$(grep -c '"watching"' ../events.jsonl)" -ge $1 ] && return; sleep 0.1; done
          false
        }
        : > ../events.jsonl
        $settings '$launcher' watch build talk --continue --events ../events.jsonl &
        trap 'kill $! && wait' EXIT
        idle 1 && rm src/sub/old.txt && idle 2 && rm dist/small.txt && touch src/large.txt && idle 3
        """
    sh(project.toPath(), session)
    return project.resolveSibling("events.jsonl")
}
