package kpipe.cache

import java.io.IOException
import kpipe.KpipeException
import kpipe.cache.store.Entry
import kpipe.codec.BytesIn
import kpipe.codec.BytesOut
import kpipe.testing.FuzzSpec

private val entries =
    listOf(
        Entry(Entry.Kind.LISTING, listOf(".", "c", "*"), listOf("a", "1")),
        Entry(Entry.Kind.OUTPUT, listOf("dist/a"), listOf("1", "644", "", "")),
    )

/** A record may come from a remote cache, so its checksum says nothing about its contents. */
class RecordFuzzSpec :
    FuzzSpec(
        listOf(Entry.write(entries, BytesOut()).toArray()),
        listOf(IOException::class.java, KpipeException::class.java),
        { bytes -> ProtectedPaths("/project", emptySet()).check(Entry.read(BytesIn(bytes))) },
    )
