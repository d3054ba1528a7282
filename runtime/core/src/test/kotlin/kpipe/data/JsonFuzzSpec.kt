package kpipe.data

import kpipe.KpipeException
import kpipe.testing.FuzzSpec

class JsonFuzzSpec :
    FuzzSpec(
        "// a\n{\"a//\": [1, -2.5e3, 12345678901234567890, true, null,], /* b */ \"c\\\"\": \"\\u00e9\",}",
        refusal = KpipeException::class.java,
        parse = { text -> Data.of(JsonText.parse(text, "a.jsonc"), "a.jsonc").toPlain() },
    )
