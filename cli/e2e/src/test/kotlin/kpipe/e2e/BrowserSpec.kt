package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import kpipe.testkit.PipelineRun
import kpipe.testkit.pipelineTest

private const val COLOUR = "getComputedStyle(document.body).color"
private const val ERROR = "document.getElementById('kpipe-error')?.innerHTML"

private val PipelineRun.url: String
    get() = Regex("http://\\S+").find(output)!!.value

class BrowserSpec :
    FunSpec({
        timeout = 180_000

        test("a page swaps its sheet, shows an error as text, and reloads") {
            Browser().use { browser ->
                val reporter = browser.reporter(COLOUR, ERROR, "document.querySelector('h1').textContent")
                pipelineTest("$EXAMPLES/site/pipeline.kts", listOf("src/**", "layouts/*")) {
                    writeFile("layouts/page.html", readFile("layouts/page.html").replace("</body>", "$reporter</body>"))
                    run("dev", "--port", "0") {
                        idle()
                        browser.open(url, this@pipelineTest).use {
                            val load = browser.shows { it[1] == "rgb(29, 43, 47)" }.first()
                            val colours = readFile("src/css/_colours.scss")
                            writeFile("src/css/_colours.scss", "$colours \$x: <img src=x>;")
                            val error = browser.shows { it[2].isNotEmpty() }[2]
                            error shouldContain "_colours.scss"
                            error shouldContain "&lt;img src=x&gt;"
                            writeFile("src/css/_colours.scss", colours.replace("#1d2b2f", "red"))
                            browser.shows { it[1] == "rgb(255, 0, 0)" && it[2].isEmpty() }.first() shouldBe load
                            writeFile("src/index.md", "---\ntitle: Edited\n---\n")
                            browser.shows { it[3] == "Edited" }.first() shouldNotBe load
                        }
                    }
                }
            }
        }

        test("a backend's page refreshes its imported sheets, reloads, and shows the script's compile error") {
            Browser().use { browser ->
                val page =
                    "<link rel=stylesheet href=/linked.css><style>@import '/imported.css';</style><body>" +
                        browser.reporter(COLOUR, ERROR, "getComputedStyle(document.body).top")
                val backend = LocalServer {
                    it.responseHeaders.add("Content-Type", "text/html")
                    it.sendResponseHeaders(200, 0)
                    it.responseBody.write(page.toByteArray())
                }
                backend.use {
                    pipelineTest("src/test/pipelines/web/pipeline.kts") {
                        writeFile("site/linked.css", "@import 'colour.css';")
                        writeFile("site/imported.css", "@import 'top.css';")
                        writeFile("site/colour.css", "body { color: blue }")
                        writeFile("site/top.css", "body { top: 1px }")
                        kpipe("watch", "proxied", "--backend", backend.url) {
                            idle()
                            browser.open("${url}any/page", this@pipelineTest).use {
                                val load = browser.shows { it[1] == "rgb(0, 0, 255)" && it[3] == "1px" }.first()
                                writeFile("site/colour.css", "body { color: red }")
                                browser.shows { it[1] == "rgb(255, 0, 0)" }.first() shouldBe load
                                writeFile("site/top.css", "body { top: 2px }")
                                browser.shows { it[3] == "2px" }.first() shouldBe load
                                writeFile("site/new.js", "")
                                browser.shows { it.first() != load }
                                writeFile("pipeline.kts", readFile("pipeline.kts") + "val broken = missing")
                                browser.shows { it[2].isNotEmpty() }[2] shouldContain "val broken = missing"
                            }
                        }
                    }
                }
            }
        }
    })
