package kpipe.cli

import kpipe.KpipeException
import kpipe.testing.FuzzSpec

private val pipeline = samplePipeline()

class ArgumentsFuzzSpec :
    FuzzSpec(
        "-C . -j2 run build --level=low --no-minify **:test -- x",
        "--force watch deploy --jobs many --force -f=a.kts",
        refusal = KpipeException::class.java,
        parse = { line ->
            val arguments = secondReading(line.split(' '), pipeline)
            for (word in arguments.words) Goals.matching(pipeline, word)
            Workspace.scriptToWrite(arguments)
        },
    )
