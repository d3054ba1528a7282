package kpipe.host.resident

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.nio.file.Files
import java.nio.file.Path
import java.nio.file.attribute.PosixFilePermissions
import java.time.Duration
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CountDownLatch
import java.util.concurrent.TimeUnit
import kotlin.concurrent.thread
import kotlin.io.path.exists
import kotlin.io.path.listDirectoryEntries

private val LONG = Duration.ofMinutes(1)
private val SHORT = Duration.ofMillis(1)

/** A server on a thread of the test, which answers in capitals, and holds the request "wait" until it is released. */
private class Resident(
    cache: Path,
    val temporaries: Path,
    idle: Duration = LONG,
    queued: Duration = LONG,
    working: Duration = LONG,
) : ResidentServer.Service {
    val folder = ResidentFolder.of(cache, "one build")
    val waiting = CountDownLatch(1)
    val release = CountDownLatch(1)
    private val ended = CompletableFuture<Unit>()

    @Volatile var spent = false

    private val server = ResidentServer(folder, "one build", this, ResidentServer.Limits(idle, queued, working, 0))
    private var isStarted = false

    override fun answer(request: ByteArray): ByteArray {
        if (String(request) == "wait") {
            waiting.countDown()
            release.await()
        }
        return String(request).uppercase().toByteArray()
    }

    override fun isSpent() = spent

    /** The command stands in for the server's process, which the client watches until the socket is there. */
    fun ask(request: String, identity: String = "one build") =
        ResidentClient(folder, identity) {
                if (!isStarted) thread(isDaemon = true) { ended.complete(server.run(temporaries)) }
                isStarted = true
                listOf("sleep", "2")
            }
            .ask(request.toByteArray())
            ?.let(::String)

    fun askLater(request: String) = CompletableFuture.supplyAsync({ ask(request) }) { thread(block = it::run) }

    fun awaitEnd() = ended.get(1, TimeUnit.MINUTES)

    fun end() {
        folder.remove()
        awaitEnd()
    }
}

class ResidentServerSpec :
    FunSpec({
        fun folder() = tempdir().toPath()

        test("it answers in a private folder, declines another build, and ends when the folder goes") {
            Resident(folder(), folder()).run {
                ask("a".repeat(1 shl 20)) shouldBe "A".repeat(1 shl 20)
                PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.path())) shouldBe "rwx------"
                ask("a", identity = "another build") shouldBe null
                end()
            }
        }

        test("a cache with a long path has its socket in a private temporary folder, which goes with it") {
            Resident(folder().resolve("long".repeat(40)), folder()).run {
                ask("a") shouldBe "A"
                val own = temporaries.listDirectoryEntries().single()
                PosixFilePermissions.toString(Files.getPosixFilePermissions(own)) shouldBe "rwx------"
                end()
                temporaries.listDirectoryEntries() shouldBe emptyList()
            }
        }

        test("a request that waits too long for its turn is declined, and the slow one is still answered") {
            Resident(folder(), folder(), queued = SHORT).run {
                val slow = askLater("wait")
                waiting.await()
                ask("a") shouldBe null
                release.countDown()
                slow.get() shouldBe "WAIT"
                end()
            }
        }

        test("it ends and clears up when it is idle, spent or hung") {
            val idle = Resident(folder(), folder(), idle = Duration.ofSeconds(1)).apply { ask("a") }
            val spent = Resident(folder(), folder()).apply { ask("a") shouldBe "A" }.apply { spent = true }
            val hung = Resident(folder(), folder(), working = SHORT).apply { ask("wait") shouldBe null }
            for (resident in listOf(idle, spent, hung)) {
                resident.awaitEnd()
                resident.folder.path().exists() shouldBe false
            }
        }

        test("a client gives up on a command that starts no server, and on a folder that cannot be made") {
            val cache = folder()
            ResidentClient(ResidentFolder.of(cache, ""), "") { listOf("false") }.ask(byteArrayOf()) shouldBe null
            val file = Files.createFile(cache.resolve("file"))
            ResidentClient(ResidentFolder.of(file, ""), "") { error("it must not start") }.ask(byteArrayOf()) shouldBe
                null
        }
    })
