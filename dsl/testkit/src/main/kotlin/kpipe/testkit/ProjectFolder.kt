package kpipe.testkit

import java.io.File
import java.nio.file.Files
import java.nio.file.Path
import java.nio.file.attribute.FileTime
import java.time.Instant
import kotlin.io.path.createParentDirectories
import kotlin.io.path.createTempDirectory
import kotlin.io.path.exists
import kotlin.io.path.getLastModifiedTime
import kotlin.io.path.readText
import kotlin.io.path.setLastModifiedTime
import kpipe.disk.Disk
import kpipe.disk.Scratch
import kpipe.file.FileFields
import kpipe.file.PipeFile
import kpipe.file.SrcOptions
import kpipe.glob.GlobList
import kpipe.glob.SlashPath
import okio.ByteString
import okio.HashingSink
import okio.blackholeSink
import okio.buffer

/**
 * A project in a temporary folder, with actions on its files and checks of them. Globs start at the folder and match
 * dot files. A check whose glob matches nothing fails, except for [isDeleted].
 */
public open class ProjectFolder
internal constructor(
    /** The project's folder, which is removed when the test ends. */
    public val dir: Path,
    internal val snapshots: MutableMap<String, Snapshot> = HashMap(),
) {
    internal class Snapshot(val modified: Instant, val digest: ByteString)

    /** Makes or replaces a file in one step, so that a watcher never sees half of it. */
    public fun writeFile(path: String, text: String): Unit = writeFile(path, text.toByteArray())

    /** Makes or replaces a file in one step, with these bytes. An executable file stays executable. */
    public fun writeFile(path: String, bytes: ByteArray) {
        acting()
        val file = dir.resolve(path).createParentDirectories()
        val wasExecutable = Files.isExecutable(file)
        Scratch.publish(file, bytes)
        if (wasExecutable) file.toFile().setExecutable(true)
    }

    /**
     * Gives a later time to a file, or to each file that a glob matches. A glob that matches nothing fails the test,
     * and a plain path that is missing becomes an empty file.
     */
    public fun touchFile(path: String) {
        val files = named(path, folders = false)
        if (files.isEmpty() && path.none { it in "*?{" }) return writeFile(path, "")
        if (files.isEmpty()) fail("cannot touch $path: nothing matches it")
        acting()
        for (file in files) {
            val later = maxOf(Instant.now(), file.getLastModifiedTime().toInstant().plusMillis(1))
            file.setLastModifiedTime(FileTime.from(later))
        }
    }

    /** Removes a file, a folder with all that it holds, or all that a glob matches. It fails if that is nothing. */
    public fun deleteFile(path: String) {
        val files = named(path, folders = true).ifEmpty { fail("cannot delete $path: it does not exist") }
        acting()
        for (file in files) Scratch.removeTree(file.toFile())
    }

    /** Returns a file's text as UTF-8, and fails the test if the file is missing. */
    public fun readFile(path: String): String =
        dir.resolve(path).let {
            if (it.exists()) it.readText() else fail("$path does not exist")
        }

    /** Returns the paths of the files that match, relative to [dir]. */
    public fun listFiles(vararg globs: String): List<String> = select(globs).map { it.toString() }

    /** Checks that each glob matches a file or folder. */
    public fun isFound(vararg globs: String) {
        for (glob in globs) if (select(arrayOf(glob), folders = true).isEmpty()) fail("nothing matches $glob")
    }

    /** Checks that no file or folder matches. */
    public fun isDeleted(vararg globs: String) {
        val found = select(globs, folders = true)
        if (found.isNotEmpty()) fail("${found.joinToString(limit = 10)} should not exist")
    }

    /** Remembers the times and contents of the files that match, for checks such as [isNewer] and [isSameContent]. */
    public fun snapshot(vararg globs: String) {
        for (file in matching(globs)) snapshots[file.toString()] = file.snapshot()
    }

    /** Checks that each file has a later time than in its snapshot. */
    public fun isNewer(vararg globs: String): Unit =
        compare(globs, "is not newer than") { then, now ->
            now.modified > then.modified
        }

    /** Checks that each file has an earlier time than in its snapshot. */
    public fun isOlder(vararg globs: String): Unit =
        compare(globs, "is not older than") { then, now ->
            now.modified < then.modified
        }

    /** Checks that each file has the time and the contents of its snapshot. */
    public fun isUntouched(vararg globs: String): Unit =
        compare(globs, "was written after") { then, now -> now.modified == then.modified && now.digest == then.digest }

    /** Checks that each file has the contents of its snapshot, whatever its time. */
    public fun isSameContent(vararg globs: String): Unit =
        compare(globs, "differs from") { then, now ->
            now.digest == then.digest
        }

    /** Checks that the contents of each file differ from its snapshot. */
    public fun isChangedContent(vararg globs: String): Unit =
        compare(globs, "has the same contents as") { then, now -> now.digest != then.digest }

    /**
     * Checks that each source, transformed, is what lies in [dest]: at the source's relative path, or else at its path
     * from the project's folder.
     */
    public fun compareTransformed(glob: String, dest: String, transform: (String) -> String) {
        for (source in matching(arrayOf(glob))) {
            val output = outputOf(source, dest)
            val expected = transform(source.text())
            val actual = file(output).text()
            if (actual != expected) fail("$output is not $source transformed\nexpected: $expected\n but was: $actual")
        }
    }

    /** Runs just before an action changes a file. */
    internal open fun acting() = Unit

    internal open fun fail(message: String): Nothing = throw AssertionError(message)

    internal fun matching(globs: Array<out String>): List<PipeFile> =
        select(globs).ifEmpty { fail("nothing matches ${globs.joinToString()}") }

    internal fun file(path: String): PipeFile =
        if (dir.resolve(path).exists()) {
            select(arrayOf(path)).single()
        } else {
            fail("$path does not exist")
        }

    /** Returns the path in [dest] at which a file was written, whether its base was the glob's or the project. */
    internal fun outputOf(file: PipeFile, dest: String): String {
        val places = listOf(file.relative, SlashPath.relative(SlashPath.of(dir), FileFields.location(file)))
        return places.map { "$dest/$it" }.let { paths -> paths.find { dir.resolve(it).exists() } ?: paths.first() }
    }

    /** Returns the file of this very name, or else what the name matches as a glob. */
    private fun named(path: String, folders: Boolean): List<Path> =
        if (File(dir.toFile(), path).exists() || ('*' !in path && Files.isSymbolicLink(dir.resolve(path)))) {
            listOf(dir.resolve(path))
        } else {
            select(arrayOf(path), folders).map { Path.of(FileFields.location(it)) }
        }

    private fun select(globs: Array<out String>, folders: Boolean = false) = select(dir, globs.toList(), folders)

    private fun compare(globs: Array<out String>, fault: String, holds: (Snapshot, Snapshot) -> Boolean) {
        val root = SlashPath.of(dir)
        val patterns = GlobList.onDisk(globs.toList(), root, true, false) { File(it).exists() }
        snapshots.keys
            .find { patterns.matches(SlashPath.resolve(root, it), false) && !dir.resolve(it).exists() }
            ?.let { fail("$it is in the snapshot, but no longer exists") }
        for (file in matching(globs)) {
            val then = snapshots[file.toString()] ?: fail("$file is in no snapshot")
            if (!holds(then, file.snapshot())) fail("$file $fault its snapshot")
        }
    }

    private fun PipeFile.snapshot(): Snapshot {
        val hashing = HashingSink.sha256(blackholeSink())
        source().use { source -> hashing.buffer().use { it.writeAll(source) } }
        return Snapshot(modified, hashing.hash)
    }
}

internal fun select(dir: Path, globs: List<String>, folders: Boolean = false): List<PipeFile> {
    val root = SlashPath.of(dir)

    val options = SrcOptions.defaults().dot(true).allowEmpty(true).directories(folders)
    val selection = Disk.readOnly(root).select(globs, options)
    return List(selection.size(), selection::take)
}

internal inline fun <T> inTemporaryFolder(use: (Path) -> T): T {
    val folder = Files.createTempDirectory("kpipe-test-").toRealPath()
    try {
        return use(folder)
    } finally {
        Scratch.removeTree(folder.toFile())
    }
}
