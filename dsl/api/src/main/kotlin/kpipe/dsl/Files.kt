package kpipe.dsl

import java.nio.charset.Charset
import java.time.Instant
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.asFlow
import kpipe.codec.Modes
import kpipe.file.AttributeKey
import kpipe.file.DestOptions
import kpipe.file.PipeFile
import kpipe.file.SrcOptions
import kpipe.flow.Context
import kpipe.flow.Coroutines
import kpipe.flow.FilePipe
import kpipe.flow.Pipe

/** Files on their way from a source to a destination. Every kotlinx operator works on it. */
public typealias FileFlow = Flow<PipeFile>

/**
 * The files that the patterns select: in pattern order, then in code-point order, each once. A leading `!` excludes.
 *
 * @param base the folder that relative paths start from; by default each pattern's fixed prefix
 * @param allowEmpty accepts a missing file, and a pattern that matches nothing, in silence
 * @param charset the encoding of text that has no byte-order mark; UTF-8 by default
 * @param read false gives files without contents
 * @param buffer false gives contents only as a stream
 * @param since gives only the files that changed after this time, such as [lastRun]
 * @param sourcemaps loads the map that each text file holds or links to, or starts one
 */
public fun src(
    vararg globs: String,
    base: String? = null,
    dot: Boolean = false,
    allowEmpty: Boolean = false,
    charset: Charset? = null,
    read: Boolean = true,
    buffer: Boolean = true,
    since: Instant? = null,
    sourcemaps: Boolean = false,
    followLinks: Boolean = true,
    directories: Boolean = false,
    ignoreCase: Boolean = false,
): FileFlow {
    val options =
        SrcOptions.defaults()
            .base(base)
            .dot(dot)
            .allowEmpty(allowEmpty)
            .charset(charset)
            .read(read)
            .buffer(buffer)
            .since(since)
            .sourcemaps(sourcemaps)
            .followLinks(followLinks)
            .directories(directories)
            .ignoreCase(ignoreCase)
    return FilePipe.src(options, *globs).asFlow()
}

/**
 * Runs the flow now, writes each file below [dir] at its relative path, and returns the written files.
 *
 * @param mode the exact permissions of every file, such as `mode("644")`; by default its own
 * @param dirMode the permissions of the folders that are made
 * @param sourcemaps the folder for source maps, from [dir]: `"."` is beside the files
 * @param keepOld true means that these files are never removed once the task no longer writes them
 */
public suspend fun FileFlow.dest(
    dir: String,
    mode: Int? = null,
    dirMode: Int? = null,
    overwrite: Boolean = true,
    append: Boolean = false,
    preserveTimes: Boolean = false,
    sourcemaps: String? = null,
    inlineSourcemaps: Boolean = false,
    keepOld: Boolean = false,
): FileFlow {
    val options = destOptions(mode, dirMode, overwrite, append, preserveTimes, sourcemaps, inlineSourcemaps, keepOld)
    return Coroutines.blocking { FilePipe.files(this).dest(dir, options).asFlow() }
}

/** As the other `dest`, with a folder for each file. */
public suspend fun FileFlow.dest(
    mode: Int? = null,
    dirMode: Int? = null,
    overwrite: Boolean = true,
    append: Boolean = false,
    preserveTimes: Boolean = false,
    sourcemaps: String? = null,
    inlineSourcemaps: Boolean = false,
    keepOld: Boolean = false,
    dir: (PipeFile) -> String,
): FileFlow {
    val options = destOptions(mode, dirMode, overwrite, append, preserveTimes, sourcemaps, inlineSourcemaps, keepOld)
    return Coroutines.blocking { FilePipe.files(this).dest(dir, options).asFlow() }
}

/** As the `dest` above, without `keepOld`, so that a call may give the function as its eighth argument. */
public suspend fun FileFlow.dest(
    mode: Int? = null,
    dirMode: Int? = null,
    overwrite: Boolean = true,
    append: Boolean = false,
    preserveTimes: Boolean = false,
    sourcemaps: String? = null,
    inlineSourcemaps: Boolean = false,
    dir: (PipeFile) -> String,
): FileFlow = dest(mode, dirMode, overwrite, append, preserveTimes, sourcemaps, inlineSourcemaps, false, dir)

@Deprecated("For callers that were compiled against 0.1.0", level = DeprecationLevel.HIDDEN)
public suspend fun FileFlow.dest(
    dir: String,
    mode: Int? = null,
    dirMode: Int? = null,
    overwrite: Boolean = true,
    append: Boolean = false,
    preserveTimes: Boolean = false,
    sourcemaps: String? = null,
    inlineSourcemaps: Boolean = false,
): FileFlow = dest(dir, mode, dirMode, overwrite, append, preserveTimes, sourcemaps, inlineSourcemaps, false)

private fun destOptions(
    mode: Int?,
    dirMode: Int?,
    overwrite: Boolean,
    append: Boolean,
    preserveTimes: Boolean,
    sourcemaps: String?,
    inlineSourcemaps: Boolean,
    keepOld: Boolean,
) =
    DestOptions.defaults()
        .mode(mode)
        .dirMode(dirMode)
        .overwrite(overwrite)
        .append(append)
        .preserveTimes(preserveTimes)
        .sourcemaps(sourcemaps)
        .inlineSourcemaps(inlineSourcemaps)
        .keepOld(keepOld)

/** Runs the flow now, makes a link to each file below [dir], and returns the links. */
public suspend fun FileFlow.symlink(dir: String, relative: Boolean = false): FileFlow = symlink(relative) { dir }

public suspend fun FileFlow.symlink(relative: Boolean = false, dir: (PipeFile) -> String): FileFlow =
    Coroutines.blocking {
        FilePipe.files(this).symlink(dir, relative).asFlow()
    }

/** Runs the flow for its effects. */
public suspend fun Flow<*>.drain(): Unit = Coroutines.blocking { Pipe.from(this).drain() }

/** A file that is not on the disk, with the project root as its base. */
public fun pipeFile(relative: String, text: String): PipeFile = Context.current().newFile(relative, text)

public fun pipeFile(relative: String, bytes: ByteArray): PipeFile = Context.current().newFile(relative, bytes)

/** Permission bits from `"755"` or `"rwxr-xr-x"`, since Kotlin has no octal numbers. */
public fun mode(text: String): Int = Modes.parse(text)

/** A key under which steps attach a value to a file. */
public inline fun <reified T : Any> attributeKey(name: String): AttributeKey<T> = AttributeKey.of(name, T::class.java)
