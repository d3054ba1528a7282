package kpipe.file

import io.kotest.matchers.shouldBe
import kpipe.KpipeException
import kpipe.testing.FuzzSpec

class EncodingFuzzSpec :
    FuzzSpec(
        listOf("UTF-8", "UTF-16LE", "UTF-16BE").map { "\uFEFFaé\r\n😀".toByteArray(charset(it)) } +
            "aé\n😀".toByteArray(),
        listOf(KpipeException::class.java),
        { bytes ->
            val text = Encoding.decode(bytes, null, { "a" }, null)
            Encoding.of(bytes, null).encode(text) { "a" } shouldBe bytes
        },
    )
