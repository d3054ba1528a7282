package kpipe.syntax

import io.kotest.matchers.ints.shouldBeInRange
import kpipe.KpipeException
import kpipe.testing.FuzzSpec

/** The readers never fail, and each token lies within the text and after the last. */
class TokensFuzzSpec :
    FuzzSpec(
        "class A { #b = /[/]/g; c() { return `d\${e ?? 'f\\n'}` / 2 } } // g",
        "@charset \"a\"; @import url( b\\) ) c; /* d */ e { f: url('g') \\31 h }",
        refusal = KpipeException::class.java,
        parse = { text ->
            var end = 0
            val script = ScriptTokens(text)
            while (script.next()) end = script.end().also { it shouldBeInRange end + 1..text.length }
            end = 0
            val sheet = CssTokens(text)
            while (sheet.next()) end = sheet.end().also { it shouldBeInRange end + 1..text.length }
            SheetPrologue.of(text)
            ScriptEnd().apply { repeat(2) { before(text) } }
        },
    )
