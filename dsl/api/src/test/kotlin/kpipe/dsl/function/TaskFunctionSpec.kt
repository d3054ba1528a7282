package kpipe.dsl.function

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith
import java.io.IOException
import kotlin.concurrent.thread
import kotlinx.coroutines.Job
import kpipe.KpipeException
import kpipe.dsl.scenario
import kpipe.dsl.series
import kpipe.dsl.task

class Functions {
    var got = ""

    fun many(ids: Set<Int> = emptySet(), vararg sizes: Double) {
        got = "$ids ${sizes.toList()}"
    }

    fun fails(): Unit = throw IOException("its own")
}

private fun String.extension() = length

class TaskFunctionSpec :
    FunSpec({
        scenario("a set and a vararg take an option any number of times") {
            val functions = Functions()
            val task = pipeline.task(functions::many)
            pipeline.run(task, options())
            functions.got shouldBe "[] []"
            pipeline.run(task, options().option("ids", "2,1,2").option("sizes", "0.5").option("sizes", "3"))
            functions.got shouldBe "[2, 1] [0.5, 3.0]"
        }

        scenario("a function's failure is its own, and not that of reflection") {
            run(pipeline.task(Functions()::fails)).tasks.single().error() shouldBe IOException("its own")
        }

        scenario("an extension, an unbound method and a lambda with parameters are refused") {
            shouldThrow<KpipeException> { pipeline.task(String::extension) }.message shouldBe
                "extension is an extension, so it cannot be a task"
            shouldThrow<KpipeException> { pipeline.task(Functions::fails) }.message shouldBe "::fails cannot be a task"
            shouldThrow<KpipeException> { series({ value: Int -> value }) }.message shouldStartWith
                "a lambda or local function with parameters"
        }

        scenario("a task waits for the job that it returns, and fails with it") {
            for (failure in listOf(null, IOException("late"))) {
                val job = Job()
                val task =
                    pipeline.task("task-${failure != null}") {
                        thread { if (failure == null) job.complete() else job.completeExceptionally(failure) }
                        job
                    }
                run(task).tasks.single().error()?.message shouldBe failure?.message
                job.isCompleted shouldBe true
            }
        }
    })
