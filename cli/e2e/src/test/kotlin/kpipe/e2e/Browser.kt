package kpipe.e2e

import com.sun.net.httpserver.HttpExchange
import com.sun.net.httpserver.HttpServer
import java.net.InetAddress
import java.net.InetSocketAddress
import kotlinx.coroutines.channels.Channel
import kpipe.process.Child
import kpipe.testing.Needs
import kpipe.testkit.ProjectFolder

/** A server on a free port of the loopback address. */
class LocalServer(handle: (HttpExchange) -> Unit) : AutoCloseable {
    private val server = HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0)

    init {
        server.createContext("/") { it.use(handle) }
        server.start()
    }

    val url = "http://127.0.0.1:${server.address.port}"

    override fun close() = server.stop(0)
}

/** Headless Chromium, which can reach only the loopback address, and the reports that its pages send. */
class Browser : AutoCloseable {
    private val program = Needs.tool("chromium", "chromium-browser", "google-chrome").toString()
    private val reports = Channel<List<String>>(Channel.CONFLATED)
    private val listener = LocalServer {
        reports.trySend(it.requestBody.readBytes().decodeToString().split("\u0000"))
        it.sendResponseHeaders(204, -1)
    }

    /**
     * Returns markup that keeps reporting which load of its page is open, followed by the values of the expressions.
     */
    fun reporter(vararg expressions: String) =
        "<script>const load = Math.random(); setInterval(() => navigator.sendBeacon('${listener.url}', " +
            "[load, ${expressions.joinToString()}].join('\\0')), 50)</script>"

    /** Waits for a report that meets the condition. */
    suspend fun shows(holds: (List<String>) -> Boolean): List<String> {
        while (true) reports.receive().let { if (holds(it)) return it }
    }

    /** Opens a page. Closing the result ends the browser. */
    fun open(url: String, project: ProjectFolder): Child {
        val flags =
            "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking " +
                "--disable-component-update --disable-sync --remote-debugging-port=0"
        val more =
            listOfNotNull(
                "--no-sandbox".takeIf { System.getProperty("user.name") == "root" },
                "--user-data-dir=${project.dir}/profile",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            )
        val command = ProcessBuilder(listOf(program) + flags.split(" ") + more + url)
        return Child(
            command.redirectErrorStream(true).redirectOutput(project.dir.resolve("browser.log").toFile()).start()
        )
    }

    override fun close() = listener.close()
}
