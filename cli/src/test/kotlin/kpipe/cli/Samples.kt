package kpipe.cli

import java.io.ByteArrayOutputStream
import java.io.PrintStream
import java.nio.file.Path
import kpipe.task.Option
import kpipe.task.Pipeline
import kpipe.task.Plan

enum class Level {
    LOW,
    HIGH,
}

/** Returns a pipeline whose task `deploy` has options with the names of two of kpipe's own flags. */
fun samplePipeline(): Pipeline =
    Pipeline.create(Path.of("/project")).apply {
        task("build")
            .description("Build it")
            .option(Option.of("minify", Boolean::class.javaObjectType))
            .option(Option.of("level", Level::class.java).required())
            .does {}
        task("deploy")
            .option(Option.of("force", Boolean::class.javaObjectType))
            .option(Option.of("jobs", String::class.java))
            .does {}
        namespace("app").task("test").does {}
        namespace("app").namespace("v1.0").task("test").does {}
        task("default", Plan.series(Plan.named("build"), Plan.parallel("app:test", "app:v1.0:test")))
    }

/** Reads a command line once, as kpipe does before it has loaded a script. */
internal fun firstReading(vararg words: String) = Arguments(words.toList(), null)

/** Reads a command line twice, as kpipe does for a command that takes tasks. */
internal fun secondReading(words: List<String>, pipeline: Pipeline = samplePipeline()) =
    Arguments(words, PipelineOptions(pipeline, Arguments(words, null).words))

/** Returns what [body] prints on standard output. */
fun printedBy(body: () -> Unit): String {
    val original = System.out
    val printed = ByteArrayOutputStream()
    System.setOut(PrintStream(printed, true, Charsets.UTF_8))
    try {
        body()
    } finally {
        System.setOut(original)
    }
    return printed.toString(Charsets.UTF_8)
}
