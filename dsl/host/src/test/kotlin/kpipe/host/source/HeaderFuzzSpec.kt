package kpipe.host.source

import io.kotest.matchers.shouldNotBe
import kpipe.testing.FuzzSpec

class HeaderFuzzSpec :
    FuzzSpec(
        "#!/bin/kpipe\n/* a /* b */ */ @file:[Suppress(\"(\\\"\", ')') kpipe.dsl.Import(\"a\\u0041\", from = \"\"\"b\"\"\")];",
        "// c\n@file:DependsOn(\"a:b:1\", \"\\$\",)\n@file:Repository(url = \"r\", id = \"i\")\nval a = 1",
        refusal = ScriptException::class.java,
        parse = { text ->
            val file = ScriptFile("/a.kts", "a.kts", text)
            for (directive in Header.read(file)) file.placeAt(directive.offset(), directive.width()) shouldNotBe null
        },
    )
