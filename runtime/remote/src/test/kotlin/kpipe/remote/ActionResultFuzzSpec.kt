package kpipe.remote

import io.kotest.matchers.shouldBe
import java.io.IOException
import kpipe.testing.FuzzSpec

private val digests =
    mapOf("record" to ActionResult.Digest("0".repeat(64), 300), "é" to ActionResult.Digest("f".repeat(64), 0))

class ActionResultFuzzSpec :
    FuzzSpec(
        listOf(ActionResult(digests).toBytes()),
        listOf(IOException::class.java),
        { bytes ->
            val result = ActionResult.parse(bytes)
            runCatching { ActionResult.parse(result.toBytes()) }.getOrNull() shouldBe result
        },
    )
