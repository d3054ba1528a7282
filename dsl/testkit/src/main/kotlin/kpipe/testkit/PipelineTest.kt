package kpipe.testkit

import java.io.File
import java.nio.file.Files
import java.nio.file.Path
import java.nio.file.StandardCopyOption.COPY_ATTRIBUTES
import kotlin.io.path.createDirectories
import kotlin.io.path.createParentDirectories
import kotlin.io.path.exists
import kotlin.io.path.isRegularFile
import kotlin.time.Duration
import kotlin.time.Duration.Companion.minutes
import kpipe.cache.store.ResultCache
import kpipe.file.FileFields
import kpipe.glob.GlobList
import kpipe.glob.SlashPath
import kpipe.host.imports.Imports
import kpipe.process.Child

/**
 * Copies a script, its modules and its sources into a fresh folder, for [body] to start the real kpipe there. The
 * folder and every process are gone when this returns, however it ends.
 *
 * @param script from the project root under `kpipe test`, else from the working folder; null starts with no files
 * @param sources globs that start at the script's folder. One that matches nothing there starts at the test's folder,
 *   or else where [script] does, and its files are put beside the script
 * @param timeout for each wait
 */
public suspend fun pipelineTest(
    script: String? = "pipeline.kts",
    sources: List<String> = emptyList(),
    timeout: Duration = 2.minutes,
    body: suspend PipelineTest.() -> Unit,
): Unit = inTemporaryFolder { temporary ->
    val main = testRoot().resolve(script ?: "pipeline.kts").normalize()
    if (script != null && !main.isRegularFile()) throw AssertionError("there is no script $main")
    val scripts =
        if (script == null) {
            emptyList()
        } else {
            Imports.localFiles(SlashPath.of(main)).map(Path::of) + listOf(main.resolveSibling("kpipe.lock"))
        }
    // Each place in the copy, spelled as if it lay around the real script, with the file that goes there.
    val files = scripts.filter { it.isRegularFile() }.associateWith { it }.toMutableMap()
    val folders = listOfNotNull(main.parent, testFolder, testRoot()).distinct()
    val (exclusions, globs) = sources.partition(GlobList::isExclusion)
    val homes = globs.groupBy { glob -> folders.find { select(it, listOf(glob)).isNotEmpty() } ?: main.parent }
    for ((home, own) in homes) {
        for (file in sourceFiles(home, sources.filter { it in own || it in exclusions })) {
            files.putIfAbsent(main.parent.resolve(home.relativize(file)).normalize(), file)
        }
    }
    // A module may lie above the script, and has to stay where its import points.
    val top = generateSequence(main.parent) { it.parent }.first { folder -> files.keys.all { it.startsWith(folder) } }
    for ((place, file) in files) {
        Files.copy(file, temporary.resolve(top.relativize(place)).createParentDirectories(), COPY_ATTRIBUTES)
    }
    PipelineTest(
            temporary.resolve(top.relativize(main.parent)).createDirectories(),
            main.fileName.toString(),
            timeout,
        )
        .body()
}

/** A project folder in which a test can start kpipe any number of times. */
public class PipelineTest internal constructor(dir: Path, private val script: String, private val timeout: Duration) :
    ProjectFolder(dir) {
    /** Starts `kpipe run` with these tasks and options. See [kpipe]. */
    public suspend fun run(
        vararg arguments: String,
        env: Map<String, String> = emptyMap(),
        checks: suspend PipelineRun.() -> Unit = {},
    ): Unit = kpipe("run", *arguments, env = env, checks = checks)

    /**
     * Starts kpipe with any command line, and runs [checks] beside it. Then it waits until kpipe ends or is only
     * watching, and stops it. An exit code other than 0 fails the test, unless [PipelineRun.exits] expected it.
     *
     * @param launcher the command that starts kpipe
     */
    public suspend fun kpipe(
        vararg arguments: String,
        env: Map<String, String> = emptyMap(),
        launcher: List<String> = listOf(kpipeLauncher().toString()),
        checks: suspend PipelineRun.() -> Unit = {},
    ) {
        val file = if (script == "pipeline.kts") emptyList() else listOf("--file", script)
        val events = if ("run" in arguments || "watch" in arguments) listOf("--events=-") else emptyList()
        val builder =
            ProcessBuilder(launcher + events + file + arguments).directory(dir.toFile()).redirectErrorStream(true)
        // Otherwise a test would start from the results of an earlier one with the same script.
        builder.environment()[ResultCache.GROUP] = dir.toString()
        builder.environment() += env
        Child(builder.start()).use { child ->
            val run = PipelineRun(this, child.process(), timeout)
            run.checks()
            run.finish()
        }
    }
}

/**
 * Returns the launcher to test with: that in the folder named by the system property `kpipe.home`, else by
 * `KPIPE_HOME`, else the one on PATH. It fails the test if there is none.
 */
public fun kpipeLauncher(): Path {
    val name = if (File.separatorChar == '\\') "kpipe.cmd" else "kpipe"
    val home = System.getProperty("kpipe.home") ?: System.getenv("KPIPE_HOME")
    val folders = if (home != null) listOf("$home/bin") else System.getenv("PATH").orEmpty().split(File.pathSeparator)
    return folders.map { Path.of(it, name).toAbsolutePath().normalize() }.find { it.exists() }
        ?: throw AssertionError(
            "kpipe is not ${if (home != null) "in $home" else "on PATH"}: set KPIPE_HOME or the system property kpipe.home"
        )
}

/** The folder of the test script that `kpipe test` is running. */
@Volatile internal var testFolder: Path? = null

internal fun testRoot(): Path = Path.of(System.getProperty("kpipe.test.root", "")).toAbsolutePath()

internal fun sourceFiles(folder: Path, globs: List<String>): List<Path> {
    if (globs.isEmpty()) return emptyList()
    globs
        .find {
            !GlobList.isExclusion(it) && select(folder, listOf(it)).isEmpty()
        }
        ?.let { throw AssertionError("no source in $folder matches $it") }
    return select(folder, globs).map { Path.of(FileFields.location(it)) }
}
