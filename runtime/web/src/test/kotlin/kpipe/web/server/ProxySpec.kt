package kpipe.web.server

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.net.URI
import kpipe.KpipeException
import kpipe.process.Child
import kpipe.web.ServeOptions
import kpipe.web.Site
import kpipe.web.scenario

private const val BACKEND =
    """
    const zlib = require('zlib');
    const server = require('http').createServer(async (request, response) => {
      const own = 'http://' + request.headers.host, [, route, coding] = request.url.split(/[/?]/);
      const send = (status, headers, body) => response.writeHead(status, headers).end(body);
      const page = `<a href="` + own + `/next">é</a></body>`;
      if (route === 'page') {
        const pack = { gzip: zlib.gzipSync, deflate: zlib.deflateSync, br: zlib.brotliCompressSync }[coding];
        send(200, { 'Content-Type': 'text/html; charset=utf-8', ...(pack && { 'Content-Encoding': coding }) }, pack?.(page) ?? page);
      } else if (route === 'login') {
        send(302, { Location: own + '/home', 'Set-Cookie': ['a=1; Domain=backend.example; Secure; HttpOnly', 'b=2'] });
      } else if (route === 'events') {
        response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: first\n\n');
      } else if (route === 'echo') {
        let size = 0;
        for await (const piece of request) size += piece.length;
        const text = [request.method, request.url, size, request.headers.cookie, request.headers.origin === own].join(' ');
        send(200, { 'Content-Length': text.length }, text);
      } else send(404, { 'Content-Length': 4 }, 'none');
    });
    new (require('ws').Server)({ server }).on('connection', (socket) => {
      socket.send('hello');
      socket.on('message', (data) => data.length > 3 ? socket.send('got ' + data.length) : socket.close(4000));
    });
    server.listen(0, '127.0.0.1', () => console.log(server.address().port));
    """

/** Serves `dist` in front of a backend on Node. The body is given the backend, so that it can end it. */
private fun Site.proxying(serve: ServeOptions = ServeOptions.defaults(), body: Client.(Child) -> Unit) {
    install("ws")
    Child(ProcessBuilder("node", "-e", BACKEND).directory(root).start()).use { backend ->
        val port = backend.process().inputReader().readLine()
        serving(serve.proxy("http://127.0.0.1:$port")) { body(backend) }
    }
}

class ProxySpec :
    FunSpec({
        scenario("pages, redirects and cookies of the backend lead back to this server") {
            write("dist/page/own.css" to "own")
            proxying {
                get("/page/own.css").body shouldBe "own"
                for (coding in listOf("plain", "gzip", "deflate", "br")) {
                    val page = get("/page/$coding")
                    page.body shouldBe """<a href="http://localhost:$port/next">é</a>$SCRIPT</body>"""
                    page.headers("Content-Encoding") shouldBe emptyList()
                }
                val login = send("POST /login")
                login.header("Location") shouldBe "http://localhost:$port/home"
                login.headers("Set-Cookie") shouldBe listOf("a=1; HttpOnly", "b=2")
                get("/other").let { it.status to it.body } shouldBe (404 to "none")
                send("HEAD /other").let { it.header("Content-Length") to it.body } shouldBe ("4" to "")
                send("GET /echo", host = "other.example").status shouldBe 403
            }
        }

        scenario("URLs and uploads reach the backend as they were sent") {
            proxying {
                val upload = "x".repeat(5_000_000)
                send(
                        "PUT /echo/[a]%2F%?q={|}",
                        "Content-Length: 5000000",
                        "Cookie: a=1",
                        "Origin: http://localhost:$port",
                        body = upload,
                    )
                    .body shouldBe "PUT /echo/[a]%2F%?q={|} 5000000 a=1 true"
                send(
                        "POST /echo",
                        "Transfer-Encoding: chunked",
                        "Origin: http://other.example",
                        body = "3\r\nabc\r\n0\r\n\r\n",
                    )
                    .body shouldBe "POST /echo 3  false"
            }
        }

        scenario("events and WebSockets pass while they are open") {
            proxying {
                val events =
                    URI("http://127.0.0.1:$port/events").toURL().openConnection().apply { readTimeout = 30_000 }
                events.getInputStream().use { it.bufferedReader().readLine() } shouldBe "data: first"
                node(
                    "-e",
                    """
                    const socket = new (require('ws'))('ws://127.0.0.1:$port/socket');
                    socket.on('message', (text) => { console.log(`${'$'}{text}`); socket.send(text == 'hello' ? Buffer.alloc(3e6) : 'bye') });
                    socket.on('close', (code) => console.log(code));
                    setTimeout(() => process.exit(1), 30000).unref();
                    """,
                ) shouldBe "hello\ngot 3000000\n4000"
            }
        }

        scenario("the fallback comes after the backend, and a dead backend is a page that says so") {
            write("dist/index.html" to "app")
            proxying(ServeOptions.defaults().fallback("index.html")) { backend ->
                get("/route").body shouldBe "app$SCRIPT"
                get("/echo").body shouldContain "GET /echo"
                backend.close()
                get("/page").also { it.status shouldBe 502 }.body shouldContain "does not answer: Connection"
            }
        }

        scenario("a proxy that is no server's address is refused") {
            for (url in listOf("ftp://localhost", "http://localhost:8000/api", "http://localhost:99999")) shouldThrow<
                    KpipeException
                > {
                    serving(ServeOptions.defaults().proxy(url)) {}
                }
                .message shouldContain "is not the address of a server"
        }
    })
