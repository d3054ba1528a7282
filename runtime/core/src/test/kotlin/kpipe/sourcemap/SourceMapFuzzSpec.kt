package kpipe.sourcemap

import io.kotest.matchers.shouldBe
import kpipe.KpipeException
import kpipe.testing.FuzzSpec

private const val MAP =
    """{"version":3,"sourceRoot":"r","sources":["a","file:///b%20"],"sourcesContent":["\u00e9\n",null],"names":["n"],"mappings":"AAAA,E,CCgBEA;;ADDD"}"""

class SourceMapFuzzSpec :
    FuzzSpec(
        MAP,
        """{"version":3,"sections":[{"offset":{"line":1,"column":2},"map":$MAP}]}""",
        refusal = KpipeException::class.java,
        parse = { text ->
            val parsed = SourceMap.parse(text, "/r")
            val json = parsed.through { parsed }.toJson("/r", "f")
            runCatching { SourceMap.parse(json, "/r").toJson("/r", "f") }.getOrNull() shouldBe json
        },
    )
