package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.comparables.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.util.concurrent.atomic.AtomicInteger
import kotlin.time.Duration.Companion.milliseconds
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.runInterruptible
import kpipe.task.Event
import kpipe.watch.Change
import kpipe.watch.Watcher

class WatchSpec :
    FunSpec({
        timeout = 60_000

        /** Arms a watcher, and gives the body each batch of changes as one line. */
        suspend fun Sandbox.watching(
            arm: (suspend (List<Change>) -> Any?) -> Watcher,
            onRun: suspend () -> Unit = {},
            body: suspend (suspend () -> String) -> Unit,
        ) {
            val batches = Channel<String>(Channel.UNLIMITED)
            val idle = Channel<Unit>(Channel.UNLIMITED)
            pipeline.on { if (it is Event.Watching) idle.trySend(Unit) }
            pipeline.use {
                pipeline.task("arm") {
                    arm { changes ->
                        batches.send(changes.joinToString { "${it.kind().name.lowercase()} ${it.path()}" }).also {
                            onRun()
                        }
                    }
                }
                pipeline.run("arm")
                idle.receive()
                body {
                    idle.receive()
                    generateSequence { batches.tryReceive().getOrNull() }.joinToString(" | ")
                }
            }
        }

        for (polling in listOf(false, true)) {
            scenario("every kind of change is seen (polling: $polling)", "src/a", "new/d/e/f") {
                watching({ watch("src/**", polling = polling, onChange = it) }) { next ->
                    val steps =
                        listOf(
                            "touch src/a" to "changed src/a",
                            "echo 1 > t && mv t src/a" to "changed src/a",
                            "mv new/d src" to "added src/d/e/f",
                            "rm src/d/e/f" to "removed src/d/e/f",
                            "mv src gone" to "removed src/a",
                            "mkdir -p src/x && touch src/x/y" to "added src/x/y",
                            "rm -r src" to "removed src/x/y",
                            "mv gone src" to "added src/a",
                        )
                    for ((command, expected) in steps) {
                        sh(command)
                        next() shouldBe expected
                    }
                }
            }
        }

        scenario("more events than the system keeps lose no change", "src/a") {
            watching({ watch("src/*", delay = 200.milliseconds, onChange = it) }) { next ->
                repeat(3000) { write("src/$it") }
                var seen = 0
                while (seen < 3000) seen += Regex("added").findAll(next()).count()
                seen shouldBe 3000
            }
        }

        for (queue in listOf(true, false)) {
            scenario("changes during a run cause one more, and its own writes none (queue: $queue)", "src/a") {
                var runs = 0
                val onRun = suspend {
                    if (runs++ == 0) listOf("b", "c").forEach { write("src/$it") }
                    flowOf(pipeFile("own", "$runs")).dest("src").drain()
                }
                watching({ watch("src/*", queue = queue, onChange = it) }, onRun) { next ->
                    sh("touch src/a")
                    next() shouldBe if (queue) "changed src/a | added src/b, added src/c" else "changed src/a"
                }
            }
        }

        scenario("a program that writes what is watched cannot make it loop", "src/a") {
            watching({ watch("src/*", onChange = it) }, { shell("echo more >> src/log") }) { next ->
                sh("touch src/a")
                next().split("|") shouldHaveSize 5
                warnings.single() shouldContain "src/log changes in every run"
            }
        }

        scenario("events choose, failures are survived, and a closed watcher lets go", "src/a") {
            lateinit var watcher: Watcher
            watching(
                {
                    watch("src/*", events = setOf(Change.Kind.REMOVED), onChange = it).also { armed -> watcher = armed }
                },
                { error("boom") },
            ) { next ->
                for (name in listOf("a", "b")) {
                    sh("touch src/b && rm src/$name")
                    next() shouldBe "removed src/$name"
                    Thread.sleep(50) // Nothing tells when an ignored change has been seen.
                }
                watcher.close()
                runInterruptible { pipeline.awaitWatchers() }
            }
        }

        scenario("a save before the watcher was armed is not lost, nor one while its task runs again", "src/a") {
            val batches = Channel<String>(Channel.UNLIMITED)
            val watchers = pipeline.use {
                val armed = ArrayList<Watcher>()
                pipeline.task("arm") {
                    Thread.sleep(20) // File times move in ticks.
                    write("src/${armed.size}")
                    armed += watch("src/*") { changes -> batches.send(changes.single().path()) }
                }
                for (name in listOf("0", "1")) pipeline.run("arm").also { batches.receive() shouldBe "src/$name" }
                armed
            }
            watchers.toSet() shouldHaveSize 1
        }

        scenario("two watchers do not keep each other going", "src/a") {
            val last = CompletableDeferred<Unit>()
            val runs = AtomicInteger()
            pipeline.use {
                pipeline.task("arm") {
                    for (name in listOf("x", "y")) {
                        watch("src/*") {
                            runs.incrementAndGet()
                            delete("src/$name")
                            flowOf(pipeFile(name, "same")).dest("src")
                        }
                    }
                    watch("end", delay = 500.milliseconds) { last.complete(Unit).let {} }
                }
                pipeline.run("arm")
                sh("touch src/a end")
                last.await()
                runs.get() shouldBeLessThan 7
            }
        }

        scenario("a link is followed to where its target comes back", "far/a") {
            link("src/a", "../far/a")
            watching({ watch("src/*", onChange = it) }) { next ->
                sh("rm far/a")
                next() shouldBe "removed src/a"
                write("far/a")
                next() shouldBe "added src/a"
            }
        }

        scenario("a watcher can start with a run", "src/a") {
            val first = CompletableDeferred<List<Change>>()
            pipeline.use {
                pipeline.run(
                    pipeline.task("arm") { watch("src/*", ignoreInitial = false) { first.complete(it).let {} } },
                    options(),
                )
                first.await() shouldBe listOf(Change(Change.Kind.ADDED, "src/a"))
            }
        }

        scenario("a service is waited for, restarted with its task, and stopped with its children") {
            fun isRunning(pid: String) = ProcessHandle.of(pid.trim().toLong()).flatMap { it.info().command() }.isPresent
            pipeline.task("api") {
                service("sh", "-c", "sleep 600 & echo $! > child; echo listening; wait", readyWhen = "listening")
            }
            val children = pipeline.use {
                List(2) { pipeline.run("api").let { read("child") } }
                    .also { it.map(::isRunning) shouldBe listOf(false, true) }
            }
            isRunning(children.last()) shouldBe false
            failure { service("sh", "-c", "exit 4", readyWhen = Regex("never")) }.message shouldContain
                "exited with code 4 before it was ready"
            failure { service("sleep", "600", timeout = 50.milliseconds) { false } }.message shouldContain
                "was not ready"
        }
    })
