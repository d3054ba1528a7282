package kpipe.host.imports

import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import kpipe.KpipeException
import kpipe.testing.FuzzSpec

class GitSourceFuzzSpec :
    FuzzSpec(
        "https://me:secret@example.com/a.git#v1.0",
        "git@example.com:a/b.git#feature/x",
        refusal = KpipeException::class.java,
        parse = { text ->
            val source = GitSource.parse("git+$text")
            listOf(source.url(), source.ref()).filter { it.startsWith("-") }.shouldBeEmpty()
            // It becomes one line of the lock file, which is read without the blanks at its ends.
            "git $source".lines().single().trim() shouldBe "git $source"
        },
    )
