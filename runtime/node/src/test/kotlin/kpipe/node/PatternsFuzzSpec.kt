package kpipe.node

import java.util.regex.Pattern
import kpipe.KpipeException
import kpipe.testing.FuzzSpec

class PatternsFuzzSpec :
    FuzzSpec(
        """(?i)^\Qa.b\E[\p{L}\-]+(?<end>\.js|\x41)$""",
        """a\\/\Q$1\""",
        refusal = KpipeException::class.java,
        parse = { text -> runCatching { Pattern.compile(text) }.onSuccess { Patterns.encode(it) } },
    )
