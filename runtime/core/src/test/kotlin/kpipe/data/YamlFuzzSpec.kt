package kpipe.data

import kpipe.KpipeException
import kpipe.testing.FuzzSpec

class YamlFuzzSpec :
    FuzzSpec(
        "a: &x [1, 0x1F, 1.50, .inf, ~, !!int 3, !!str 4]\nb: *x\n? c\n: |\n  text\nd: {e: \"\\u00e9\", f: !!binary AA==}",
        refusal = KpipeException::class.java,
        parse = { text -> YamlText.parseKeepingNumerals(text, "a.yaml") },
    )
