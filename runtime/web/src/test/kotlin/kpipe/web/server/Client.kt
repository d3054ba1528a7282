package kpipe.web.server

import java.net.Socket
import kpipe.task.TaskBody
import kpipe.web.DevServer
import kpipe.web.ServeOptions
import kpipe.web.Site

const val SCRIPT = "<script src=\"/__kpipe/reload.js\"></script>"

class Answer(text: String) {
    private val head = text.substringBefore("\r\n\r\n").lines()
    val status = head.first().split(" ")[1].toInt()
    val body = text.substringAfter("\r\n\r\n")

    fun headers(name: String) = head.filter { it.startsWith("$name:", true) }.map { it.substringAfter(": ") }

    fun header(name: String) = headers(name).single()
}

/** Sends requests exactly as they are written, which no HTTP library would. */
class Client(val port: Int) {
    fun send(line: String, vararg headers: String, host: String = "localhost:$port", body: String = ""): Answer =
        Socket("127.0.0.1", port).use { socket ->
            socket.soTimeout = 30_000
            val head = listOf("$line HTTP/1.1", "Host: $host", "Connection: close") + headers
            socket.getOutputStream().write((head.joinToString("\r\n") + "\r\n\r\n" + body).toByteArray())
            Answer(socket.getInputStream().readBytes().decodeToString())
        }

    fun get(path: String, vararg headers: String) = send("GET $path", *headers)
}

/** Serves the folder `dist` on a free port while the body runs. */
fun Site.serving(serve: ServeOptions = ServeOptions.defaults(), body: Client.() -> Unit) =
    newPipeline().use { pipeline ->
        lateinit var server: DevServer
        pipeline.run(pipeline.task("serve").does(TaskBody { server = DevServer.start("dist", serve.port(0)) }), options)
        Client(server.port).body()
    }
