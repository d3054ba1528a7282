package kpipe.glob

import kpipe.KpipeException
import kpipe.testing.FuzzSpec

/** The first line is a pattern and the second a path. */
class GlobFuzzSpec :
    FuzzSpec(
        "../a/{b,c{1..3}}/**/@(x|+(y))[!a-c[:digit:]]\\*?.!(js)\n../a/c2/d/yyz*q.ts",
        "*.{js,{01..9..2}}\nsrc/.hidden/a.js",
        refusal = KpipeException::class.java,
        parse = { text ->
            val pattern = text.substringBefore('\n')
            val path = SlashPath.resolve("/r/s", text.substringAfter('\n').take(255))
            for (ignoreCase in listOf(false, true)) GlobList.onFlow(listOf(pattern), "/r/s", false, ignoreCase)
                .matches(path, false)
            GlobList.onDisk(listOf("**", "!$pattern"), "/r/s", true, false) { false }.matches(path, true)
        },
    )
