package kpipe.testkit

import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.runInterruptible
import kpipe.KpipeException
import kpipe.codec.Urls
import kpipe.file.FileFields
import kpipe.file.PipeFile
import kpipe.flow.FilePipe
import kpipe.glob.SlashPath
import kpipe.sourcemap.SourceMap
import kpipe.syntax.MapComment
import kpipe.web.EsbuildOptions
import kpipe.web.Web

/**
 * Checks that each source has a counterpart in [dest] whose map, inline or linked, holds the source's very text, leads
 * to it from where the map lies, and maps at least one position to it.
 */
public fun ProjectFolder.hasSourcemap(glob: String, dest: String) {
    val maps = matching(arrayOf("$dest/**")).mapNotNull { output -> mapOf(output)?.let { output to it } }
    for (source in matching(arrayOf(glob))) {
        val (output, map) =
            maps.find { (_, map) -> map.sources.any { it.path() == FileFields.location(source) } }
                ?: fail("no source map in $dest leads to $source")
        val original = map.sources.first { it.path() == FileFields.location(source) }
        val text = source.text()
        if (original.text() != text && original.text() != MapComment.strip(text))
            fail("the map of $output does not restore $source: it holds ${show(original.text())}")
        val mapsToIt =
            output.text().lines().withIndex().any { (line, code) ->
                code.indices.any { map.originalOf(line, it)?.source() == original }
            }
        if (!mapsToIt && text.isNotBlank()) fail("the map of $output maps no position to $source")
    }
}

/** Checks that each script, transpiled for [target], is what lies in [dest]. A source map's comment does not count. */
public suspend fun ProjectFolder.compareTranspiled(glob: String, dest: String, target: String = "esnext") {
    val sources = matching(arrayOf(glob))
    val expected =
        runInterruptible(Dispatchers.IO) {
            sources.map {
                FilePipe.files(listOf(it))
                    .pipe(Web.transpile(EsbuildOptions.defaults().target(target)))
                    .toList()
                    .single()
            }
        }
    for ((source, wanted) in sources.zip(expected)) {
        val output = outputOf(wanted, dest)
        val actual = MapComment.strip(file(output).text())
        if (actual != wanted.text())
            fail("$output is not $source transpiled\nexpected: ${wanted.text()}\n but was: $actual")
    }
}

private fun ProjectFolder.mapOf(output: PipeFile): SourceMap? {
    val comment = (if (MapComment.suits(output.extension)) MapComment.find(output.text()) else null) ?: return null
    val folder = SlashPath.parent(FileFields.location(output))
    val path = SlashPath.resolve(folder, Urls.decode(comment.url()))
    return try {
        comment.inlineJson()?.let { SourceMap.parse(it, folder) }
            ?: SourceMap.parse(file(path).text(), SlashPath.parent(path))
    } catch (e: KpipeException) {
        fail("the map of $output cannot be read: ${e.message}")
    }
}
