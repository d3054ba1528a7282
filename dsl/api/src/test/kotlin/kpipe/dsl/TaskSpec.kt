package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContainExactlyInAnyOrder
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.CountDownLatch
import java.util.concurrent.TimeUnit
import java.util.concurrent.atomic.AtomicBoolean
import java.util.concurrent.atomic.AtomicInteger
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.count
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeout
import kpipe.KpipeException
import kpipe.flow.Context
import kpipe.task.Event
import kpipe.task.Outcome
import kpipe.task.RunOptions
import kpipe.task.RunResult
import kpipe.task.UsageException

class TaskSpec :
    FunSpec({
        val nothing = suspend {}

        fun Sandbox.lifecycle() = events.mapNotNull {
            (it as? Event.TaskStarted)?.task()?.plus("+") ?: (it as? Event.TaskFinished)?.task()?.plus("-")
        }

        fun RunResult.error() = tasks.firstNotNullOf { it.error() }

        scenario("a plan that a task builds and drops is an error") {
            val ran = AtomicInteger()
            val count = suspend { ran.incrementAndGet() }
            failure { series(parallel(count), nothing).let {} }.run { message to help } shouldBe
                ("this plan was built but never run" to
                    "series and parallel only make a plan: return it from the task, or wait for it with needs(...)")
            ran.get() shouldBe 0
            inTask { series(parallel(count), nothing) }
            inTask { needs(series(count)) }
            ran.get() shouldBe 2
        }

        scenario("a task runs once, before all that need it") {
            val cleans = AtomicInteger()
            pipeline.task("build", parallel("css", "js"))
            for (name in listOf("css", "js")) pipeline.task(name) { needs("clean").also { cleans.get() shouldBe 1 } }
            pipeline.task("clean") { cleans.incrementAndGet() }
            run(series("build", "clean")).orThrow()
            cleans.get() shouldBe 1
        }

        scenario("a returned flow, plan, future or job is waited for") {
            val done = CopyOnWriteArrayList<String>()
            pipeline.task("flow") { flowOf(1).onEach { done += "flow" } }
            pipeline.task("plan") { series(suspend { done += "plan" }) }
            pipeline.task("future") {
                CompletableFuture.runAsync(
                    {
                        done += "future"
                    },
                    CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS),
                )
            }
            pipeline.task("job") {
                kotlinx.coroutines.CoroutineScope(Dispatchers.Default).async {
                    delay(20).also {
                        done += "job"
                    }
                }
            }
            run(series("flow", "plan", "future", "job")).orThrow()
            done shouldBe listOf("flow", "plan", "future", "job")
        }

        scenario("cycles show their path, whether planned or found on the way") {
            pipeline.task("a", series("b"))
            pipeline.task("b", series("a"))
            shouldThrow<KpipeException> { run(named("a")) }.message shouldBe "the tasks form a cycle: a -> b -> a"
            pipeline.task("c") { needs("d") }
            pipeline.task("d") { needs("c") }
            run(named("c")).error().message shouldBe "the tasks form a cycle: d -> c -> d"
        }

        scenario("names are checked") {
            pipeline.task("build", body = nothing)
            shouldThrow<KpipeException> { pipeline.task("build", body = nothing) }.message shouldBe
                "task 'build' is declared twice"
            shouldThrow<UsageException> { run(named("biuld")) }.run { message to help } shouldBe
                ("Task 'biuld' is not in your pipeline" to "did you mean 'build'?")
        }

        scenario("a failure cancels its siblings, however they wait, and lets them clean up") {
            val started = CountDownLatch(2)
            val program = CompletableDeferred<ProcessHandle>()
            val cleaned = AtomicBoolean()
            sh("mkfifo pid")
            pipeline.task("bad") {
                // Reading from the pipe waits until the program is running.
                program.complete(ProcessHandle.of(sh("cat pid").trim().toLong()).orElseThrow())
                started.await()
                error("boom")
            }
            pipeline.task("blocks") { delay(1).also { started.countDown() }.also { Thread.sleep(Long.MAX_VALUE) } }
            pipeline.task("program") { exec("sh", "-c", "echo $$ > pid; exec sleep 600") }
            pipeline.task("suspends") {
                try {
                    started.countDown()
                    awaitCancellation()
                } finally {
                    withContext(NonCancellable) { exec("true").also { cleaned.set(true) } }
                }
            }
            pipeline.task("later", body = nothing)
            val result = run(series(parallel("bad", "blocks", "program", "suspends"), named("later")))
            result.named(Outcome.FAILED) shouldBe listOf("bad")
            result.named(Outcome.CANCELLED) shouldContainExactlyInAnyOrder listOf("blocks", "program", "suspends")
            result.named(Outcome.NOT_RUN) shouldBe listOf("later")
            cleaned.get() shouldBe true
            program.isCompleted shouldBe true
            program.await().isAlive shouldBe false
        }

        scenario("keepGoing lets independent tasks finish, and still stops dependent ones") {
            val failed = CompletableDeferred<Unit>()
            pipeline.on { if (it is Event.TaskFinished && it.task() == "bad") failed.complete(Unit) }
            pipeline.task("bad") { error("boom") }
            pipeline.task("free") { failed.await().also { delay(20) } }
            pipeline.task("dependent") { needs("bad") }
            val result = run(parallel("free", "dependent"), RunOptions.defaults().keepGoing(true))
            result.named(Outcome.SUCCEEDED) shouldBe listOf("free")
            result.tasks.filter { it.outcome() == Outcome.FAILED }.map { it.task() to it.error()?.message } shouldBe
                listOf("bad" to "boom", "dependent" to null)
        }

        scenario("a task's own timeout is a failure, not a cancellation") {
            run(pipeline.task("slow") { withTimeout(1) { awaitCancellation() } }).error().message shouldContain
                "Timed out"
        }

        scenario("with one job tasks take turns, and one that waits gives its turn away") {
            pipeline.task("a") { needs("c") }
            for (name in listOf("b", "c")) pipeline.task(name) { delay(5) }
            run(parallel("a", "b"), RunOptions.defaults().jobs(1)).orThrow()
            lifecycle().filter { it[0] != 'a' }.chunked(2).map { it.joinToString("") }.sorted() shouldBe
                listOf("b+b-", "c+c-")
        }

        scenario("names resolve in the namespace, then outward, and paths in its folder", "docs/a", "a") {
            val docs = pipeline.namespace("docs", dir = "docs")
            for (view in listOf(pipeline, docs)) view.task("read") { Context.current().log(readText("a")) }
            pipeline.task("outer", body = nothing)
            docs.task("all", series("read", "outer", ":read"))
            pipeline.tree().last().toString() shouldBe "docs:all(<series>(docs:read, outer, read))"
            pipeline.run("docs:all")
            logs shouldBe listOf("docs/a", "a")
        }

        scenario("two pipelines never meet") {
            val foreign = newPipeline().task("a", body = nothing)
            pipeline.tasks().shouldBeEmpty()
            shouldThrow<KpipeException> { run(foreign) }.message shouldContain "another pipeline"
        }

        scenario("programs get their arguments as they are, a folder and variables", "sub/x") {
            inTask {
                exec("sh", "-c", "printf %s \"$1\$V\" > out", "sh", "a b; $(c)", dir = "sub", env = mapOf("V" to "!"))
            }
            read("sub/out") shouldBe "a b; $(c)!"
            failure { shell("exit 3") }.message shouldBe "'exit 3' exited with code 3"
            failure { exec("no-such-program") }.message shouldBe "the program 'no-such-program' is not on PATH"
        }
    })
