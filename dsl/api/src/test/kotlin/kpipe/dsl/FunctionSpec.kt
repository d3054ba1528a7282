package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.CopyOnWriteArrayList
import kotlinx.coroutines.delay
import kpipe.KpipeException
import kpipe.task.Outcome
import kpipe.task.Plan
import kpipe.task.RunOptions
import kpipe.task.UsageException

enum class Speed {
    SLOW,
    VERY_FAST,
}

class Recipes {
    val calls = CopyOnWriteArrayList<String>()

    @Task("Everything", name = "all")
    suspend fun options(
        minify: Boolean = true,
        outDir: String = "d-$minify",
        count: Int = 1,
        speed: Speed = Speed.SLOW,
        tags: List<String> = emptyList(),
        at: okio.Path? = null,
    ) {
        delay(1)
        calls += "$minify $outDir $count $speed $tags ${at?.name}"
    }

    fun deploy(target: String) = calls.add(target)

    fun helper() = calls.add("helper")

    fun plan(full: Boolean = false): Plan = if (full) series(::helper, ::options) else series(::helper)

    suspend fun eager(): Plan = series(::helper).also { delete("a") }

    fun odd(value: Regex) = value
}

class FunctionSpec :
    FunSpec({
        fun options(vararg pairs: Pair<String, String>) =
            pairs.fold(RunOptions.defaults()) { all, (name, value) -> all.option(name, value) }

        scenario("parameters are options, with Kotlin's defaults") {
            val recipes = Recipes()
            val task = pipeline.task(recipes::options)
            task.name to task.description shouldBe ("all" to "Everything")
            task.options.joinToString(" ") shouldBe
                "--[no-]minify --out-dir <text> --count <integer> --speed <slow|very-fast> --tags <text>... --at <path>"
            run(task, options("minify" to "false"))
            run(
                task,
                options(
                    "out-dir" to "x",
                    "count" to "-2",
                    "speed" to "very-fast",
                    "tags" to "a,b",
                    "tags" to "c",
                    "at" to "p/q",
                ),
            )
            recipes.calls shouldBe listOf("false d-false 1 SLOW [] null", "true x -2 VERY_FAST [a,b, c] q")
        }

        scenario("bad options are refused before any task starts") {
            val recipes = Recipes()
            val plan = series(recipes::helper, pipeline.task(recipes::options), pipeline.task(recipes::deploy))
            shouldThrow<UsageException> { run(plan) }.message shouldBe "task 'deploy' needs the option --target <text>"
            shouldThrow<UsageException> { run(plan, options("speed" to "x")) }.message shouldBe
                "--speed takes one of slow, very-fast, not 'x'"
            shouldThrow<UsageException> { run(plan, options("target" to "t", "minfy" to "true")) }.help shouldBe
                "did you mean '--minify'?"
            recipes.calls.shouldBeEmpty()
        }

        scenario("a task reached by needs gets its options, or fails for the lack of one") {
            val recipes = Recipes()
            pipeline.task(recipes::deploy)
            val release = pipeline.task("release") { needs(recipes::deploy) }
            run(release).tasks.first().run { task() to error()?.message } shouldBe
                ("deploy" to "task 'deploy' needs the option --target <text>")
            run(release, options("target" to "live")).orThrow()
            recipes.calls shouldBe listOf("live")
        }

        scenario("a function that returns a plan is evaluated first, and may not act", "a") {
            val recipes = Recipes()
            val plan = pipeline.task(recipes::plan)
            pipeline.tree().single().toString() shouldBe "plan(<series>(helper))"
            pipeline.prepare(plan, options("full" to "true")).tree().toString() shouldBe
                "plan(<series>(helper, options))"
            shouldThrow<KpipeException> { run(series(recipes::eager)) }.message shouldBe
                "cannot plan 'eager': cannot delete files here"
            tree() shouldBe listOf("a")
        }

        scenario("a reference means the nearest registration, and an ambiguous one is an error") {
            val recipes = Recipes()
            for (name in listOf("a", "b")) {
                pipeline.namespace(name).run {
                    task(recipes::helper).also { task("all", series(recipes::helper)) }
                }
            }
            run(named("b:all")).named(Outcome.SUCCEEDED) shouldBe listOf("b:helper", "b:all")
            shouldThrow<KpipeException> { run(series(recipes::helper)) }.message shouldContain "ambiguous"
        }

        scenario("a parameter that cannot be an option is refused") {
            shouldThrow<KpipeException> { pipeline.task(Recipes()::odd) }.message shouldContain "'value' of task 'odd'"
            shouldThrow<KpipeException> { series({ x: Int -> x }) }.message shouldContain
                "with parameters cannot be a task"
        }
    })
