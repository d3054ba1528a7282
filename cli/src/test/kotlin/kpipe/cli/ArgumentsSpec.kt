package kpipe.cli

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith
import kpipe.task.Pipeline
import kpipe.task.UsageException

class ArgumentsSpec :
    FunSpec({
        fun read(line: String) = secondReading(line.split(' '))
        fun refusal(line: String) =
            shouldThrow<UsageException> { read(line) }.run { listOfNotNull(message, help).joinToString("; ") }

        /** Runs `deploy` or `build`, and returns the values that it got for its options. */
        fun optionsOf(line: String): List<Any?> {
            val options = samplePipeline().tasks().first { it.name in line }.options
            val values = ArrayList<Any?>()
            Pipeline.create(tempdir().toPath()).use { pipeline ->
                val task = options.fold(pipeline.task("t")) { builder, option -> builder.option(option) }
                pipeline.run(
                    task.does { context -> options.mapTo(values) { context.option(it) } },
                    read(line).runOptions,
                )
            }
            return values
        }

        test("a flag's value may follow it or be attached to it") {
            for (spelling in listOf("-f a.kts", "-fa.kts", "-f=a.kts", "--file a.kts", "--file=a.kts")) {
                read("$spelling run").value(Flag.FILE) shouldBe "a.kts"
                read("run $spelling").value(Flag.FILE) shouldBe "a.kts"
            }
            read("run --events - build").run { value(Flag.EVENTS) to words } shouldBe ("-" to listOf("build"))
        }

        test("all that follows two dashes is an argument") {
            read("run build -- --force -- x").run {
                args shouldBe listOf("--force", "--", "x")
                has(Flag.FORCE) shouldBe false
            }
        }

        test("the later of --color and --no-color wins") {
            read("--no-color --color run").has(Flag.NO_COLOR) shouldBe false
            read("--color --no-color run").has(Flag.NO_COLOR) shouldBe true
        }

        test("a task gets its options, and the last of several values") {
            optionsOf("run build --minify --level low") shouldBe listOf(true, Level.LOW)
            optionsOf("run --level=low build --minify --no-minify --level high") shouldBe listOf(false, Level.HIGH)
        }

        test("a flag's name goes to a planned task after the command, and to kpipe before it") {
            read("run deploy --force").has(Flag.FORCE) shouldBe false
            optionsOf("run deploy --force --jobs many") shouldBe listOf(true, "many")
            read("--force run deploy").has(Flag.FORCE) shouldBe true
            optionsOf("--force run deploy") shouldBe listOf(null, null)
        }

        test("a task that will not run cannot swallow a flag") {
            read("run build --force --jobs 2").run { has(Flag.FORCE) to value(Flag.JOBS) } shouldBe (true to "2")
            read("run --force").has(Flag.FORCE) shouldBe true
            read("run build --force=false").has(Flag.FORCE) shouldBe false
        }

        test("the first reading leaves unknown options after run for the second") {
            firstReading("run", "--what", "-x", "--jobs", "many").command shouldBe Command.RUN
            shouldThrow<UsageException> { firstReading("run", "--file") }.message shouldBe "--file takes a value: FILE"
        }

        test("each mistake is named, with help where there is any") {
            refusal("rum") shouldBe "'rum' is not a command; did you mean 'run'?"
            refusal("build") shouldBe "'build' is not a command; to run a task: kpipe run build"
            refusal("run -x") shouldBe "there is no flag -x; see kpipe --help"
            refusal("--minify run") shouldBe "there is no flag --minify; the options of tasks go after the command"
            refusal("tasks --tre") shouldBe "there is no flag --tre; did you mean '--tree'?"
            refusal("run --minifi") shouldBe "no task takes the option --minifi; did you mean '--minify'?"
            refusal("run --no-level") shouldStartWith "no task takes the option --no-level"
            refusal("run --unheard-of") shouldBe
                "no task takes the option --unheard-of; see kpipe tasks; " +
                    "give a task a parameter of that name, or pass it after -- to read it from args"
            refusal("--tasks") shouldBe "there is no flag --tasks; write kpipe tasks"
            refusal("run --no-minify=true") shouldBe "--no-minify takes no value"
            refusal("run --level --minify") shouldBe "--level needs a value: --level <low|high>"
            refusal("run --silent=yes") shouldBe "--silent takes no value"
            for (jobs in listOf("0", "-1", "10000", "x")) refusal("-j $jobs run") shouldBe
                "--jobs takes a number from 1 to 9999"
        }

        test("a value that can be no path on this platform is an error of usage") {
            for (flag in listOf("cwd", "file", "events", "trace", "junit")) {
                refusal("run --$flag a\u0000b") shouldBe "--$flag takes a path, and 'a\u0000b' cannot be one here"
            }
        }

        test("one star stands for a part of one name, and two for any number of namespaces") {
            fun matching(word: String) = Goals.matching(samplePipeline(), word).map { it.name }
            matching(":build") shouldBe listOf("build")
            matching("de*") shouldBe listOf("deploy", "default")
            matching("*:test") shouldBe listOf("app:test")
            matching("**:test") shouldBe listOf("app:test", "app:v1.0:test")
            matching("app:v1.*:*") shouldBe listOf("app:v1.0:test")
            matching("[b]*") shouldBe emptyList()
        }
    })
