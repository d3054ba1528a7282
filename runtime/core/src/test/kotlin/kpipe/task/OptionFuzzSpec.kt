package kpipe.task

import java.nio.file.Path
import kpipe.testing.FuzzSpec

private val options =
    listOf(
        Option.listOf("n", Int::class.javaObjectType),
        Option.of("n", Double::class.javaObjectType),
        Option.of("n", Path::class.java),
        Option.listOf("n", Thread.State::class.java),
    )

class OptionFuzzSpec :
    FuzzSpec(
        "0-1,2,300",
        "1-1.5e3",
        "2../a/b.txt",
        "3timed-waiting,NEW",
        refusal = UsageException::class.java,
        // The first character chooses the option, and the rest is its value.
        parse = { text ->
            options[(text.firstOrNull() ?: '0').code % 4].read(mapOf("n" to listOf(text.drop(1))), "/project")
        },
    )
