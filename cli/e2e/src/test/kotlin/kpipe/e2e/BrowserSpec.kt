package kpipe.e2e

import com.sun.net.httpserver.HttpServer
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import java.net.InetAddress
import java.net.InetSocketAddress
import kotlinx.coroutines.channels.Channel
import kpipe.process.Child
import kpipe.testing.Needs
import kpipe.testkit.pipelineTest

class BrowserSpec :
    FunSpec({
        timeout = 180_000

        test("a page swaps its sheet, shows an error as text, and reloads") {
            val browser = Needs.tool("chromium", "chromium-browser", "google-chrome").toString()
            // The page keeps telling this server which load of it is open, its colour, its error and its heading.
            val reports = Channel<List<String>>(Channel.CONFLATED)
            val listener = HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0)
            listener.createContext("/") {
                it.use { exchange ->
                    reports.trySend(exchange.requestBody.readBytes().decodeToString().split("\u0000")).also { _ ->
                        exchange.sendResponseHeaders(204, -1)
                    }
                }
            }
            listener.start()
            val reporter =
                """
            <script>const load = Math.random(); setInterval(() => navigator.sendBeacon('http://127.0.0.1:${listener.address.port}/',
            [load, getComputedStyle(document.body).color, document.getElementById('kpipe-error')?.innerHTML, document.querySelector('h1').textContent].join('\0')), 50)</script>
        """
                    .trimIndent()

            suspend fun pageShows(holds: (List<String>) -> Boolean): List<String> {
                while (true) reports.receive().let { if (holds(it)) return it }
            }

            try {
                pipelineTest("$EXAMPLES/site/pipeline.kts", listOf("src/**", "layouts/*")) {
                    writeFile("layouts/page.html", readFile("layouts/page.html").replace("</body>", "$reporter</body>"))
                    run("dev", "--port", "0") {
                        idle()
                        val flags =
                            "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --remote-debugging-port=0"
                                .split(" ") +
                                listOfNotNull(
                                    "--no-sandbox".takeIf { System.getProperty("user.name") == "root" },
                                    "--user-data-dir=$dir/profile",
                                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                                )
                        val command = listOf(browser) + flags + Regex("http://\\S+").find(output)!!.value
                        Child(
                                ProcessBuilder(command)
                                    .redirectErrorStream(true)
                                    .redirectOutput(dir.resolve("browser.log").toFile())
                                    .start()
                            )
                            .use {
                                val load = pageShows { it[1] == "rgb(29, 43, 47)" }.first()
                                val colours = readFile("src/css/_colours.scss")
                                writeFile("src/css/_colours.scss", "$colours \$x: <img src=x>;")
                                pageShows { it[2].isNotEmpty() }[2].also {
                                        it shouldContain "_colours.scss"
                                    } shouldContain "&lt;img src=x&gt;"
                                writeFile("src/css/_colours.scss", colours.replace("#1d2b2f", "red"))
                                pageShows { it[1] == "rgb(255, 0, 0)" && it[2].isEmpty() }.first() shouldBe load
                                writeFile("src/index.md", "---\ntitle: Edited\n---\n")
                                pageShows { it[3] == "Edited" }.first() shouldNotBe load
                            }
                    }
                }
            } finally {
                listener.stop(0)
            }
        }
    })
