package kpipe.watch

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldEndWith
import java.net.InetAddress
import java.net.InetSocketAddress
import java.net.ServerSocket
import java.net.Socket
import java.time.Duration
import java.util.concurrent.CompletableFuture
import java.util.concurrent.TimeUnit
import kpipe.KpipeException
import kpipe.process.ExecOptions
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.RunOptions

class ServiceSpec :
    FunSpec({
        /** Starts a shell command as a service, and hands it to [body] with the pipeline's first warning. */
        fun withService(
            ready: Ready,
            command: String,
            body: (Service, CompletableFuture<String>) -> Unit = { _, _ -> },
        ) =
            Pipeline.create(tempdir().toPath()).use { pipeline ->
                val warning = CompletableFuture<String>()
                pipeline.on { if (it is Event.Warning) warning.complete(it.message()) }
                lateinit var service: Service
                val task =
                    pipeline.task("t").does {
                        service = Service.start(ExecOptions.defaults(), ready, "sh", "-c", command)
                    }
                pipeline.run(task, RunOptions.defaults())
                body(service, warning)
            }

        test("a port counts as ready only once something listens on it") {
            val anyPort = InetSocketAddress(InetAddress.getLoopbackAddress(), 0)
            ServerSocket().apply { bind(anyPort) }.use { Ready.onPort(it.localPort).check.call() shouldBe true }
            // This socket holds a port, so that no other program can listen there.
            Socket().apply { bind(anyPort) }.use { Ready.onPort(it.localPort).check.call() shouldBe false }
        }

        test("a service that ends first or takes too long fails its task") {
            val never = Ready.onceTrue { false }
            shouldThrow<KpipeException> { withService(never, "exit 3") }.message shouldEndWith
                "'sh' exited with code 3 before it was ready"
            shouldThrow<KpipeException> { withService(never.timeout(Duration.ofMillis(1)), "exec sleep 600") }
                .message shouldEndWith "'sh' was not ready after 1 ms"
        }

        test("a service that ends by itself later is reported") {
            withService(Ready.onceStarted(), "exec sleep 600") { service, warning ->
                ProcessHandle.of(service.pid()).get().destroyForcibly()
                warning.get(1, TimeUnit.MINUTES) shouldBe "the service 'sh' exited with code 137"
            }
        }
    })
