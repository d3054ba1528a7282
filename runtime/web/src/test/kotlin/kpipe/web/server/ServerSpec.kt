package kpipe.web.server

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import io.kotest.matchers.string.shouldStartWith
import java.net.Socket
import java.nio.file.Files
import java.nio.file.Path
import kpipe.KpipeException
import kpipe.task.TaskBody
import kpipe.web.DevServer
import kpipe.web.scenario

class ServerSpec :
    FunSpec({
        scenario("the server gives its folder and nothing else") {
            write("dist/d/index.html" to "page", "dist/a.mjs" to "f()", "dist/.env" to "key", "secret" to "key")
            Files.createSymbolicLink(file("dist/out").toPath(), Path.of("../secret"))
            newPipeline().use { pipeline ->
                lateinit var server: DevServer
                pipeline.run(pipeline.task("serve").does(TaskBody { server = DevServer.start("dist", 0) }), options)
                fun get(path: String, host: String = "localhost") =
                    Socket("127.0.0.1", server.port).use {
                        it.getOutputStream()
                            .write("GET $path HTTP/1.1\r\nHost: $host\r\nConnection: close\r\n\r\n".toByteArray())
                        it.getInputStream().readBytes().decodeToString()
                    }
                get("/a.mjs?x") shouldContain "text/javascript"
                get("/d") shouldContain "Location: ./d/"
                get("/d/") shouldEndWith "page<script src=\"/__kpipe/reload.js\"></script>"
                for (path in listOf("/../secret", "/%2e%2e/secret", "/out", "/.env", "/a%00")) get(path) shouldStartWith
                    "HTTP/1.1 404"
                for (host in listOf("evil.example", "localhost.evil.example:80")) get("/a.mjs", host) shouldStartWith
                    "HTTP/1.1 403"
                shouldThrow<KpipeException> { inTask { DevServer.start("dist", server.port) } }.message shouldContain
                    "address already in use"
            }
        }
    })
