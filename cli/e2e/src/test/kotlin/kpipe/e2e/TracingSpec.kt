package kpipe.e2e

import com.sun.net.httpserver.HttpServer
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.net.InetAddress
import java.net.InetSocketAddress
import java.nio.file.Path
import java.util.concurrent.ConcurrentHashMap
import kpipe.testing.Needs
import kpipe.testkit.PipelineTest
import kpipe.trace.Tracer

private fun FunSpec.traced(name: String, body: suspend PipelineTest.() -> Unit) =
    withScript("tracing", name) {
        val tracer = Tracer.choose("auto", Path.of(System.getenv("KPIPE_CACHE_DIR")))
        Needs.kernel("seccomp listeners", tracer.method() == Tracer.Method.SYSTEM_CALLS)
        writeFile("src/a", "a")
        body()
    }

/** Runs shell commands in which `kpipe` is the launcher. */
private fun PipelineTest.commands(text: String) = sh(dir, "PATH='${kpipeLauncher().parent}':\$PATH; $text")

private fun withRemoteCache(action: (String) -> Unit) {
    val stored = ConcurrentHashMap<String, ByteArray>()
    val server = HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0)
    server.createContext("/") { exchange ->
        val path = exchange.requestURI.path
        if (exchange.requestMethod == "PUT") stored[path] = exchange.requestBody.readAllBytes()
        val body = stored[path]?.takeIf { exchange.requestMethod == "GET" }
        exchange.sendResponseHeaders(if (stored.containsKey(path)) 200 else 404, body?.size?.toLong() ?: -1)
        body?.let(exchange.responseBody::write)
        exchange.close()
    }
    server.start()
    try {
        action("http://127.0.0.1:${server.address.port}")
    } finally {
        server.stop(0)
    }
}

class TracingSpec :
    FunSpec({
        traced("watch follows what a program reads, lists and writes") {
            kpipe("watch", "build") {
                message("Finished 'build'")
                idle()
                for ((change, expected) in
                    listOf(
                        "printf 1 > t; mv t src/a" to "1",
                        "printf 2 > t; mv t src/b" to "12",
                        "mv dist/all t" to "12",
                    )) {
                    sh(dir, change)
                    message("Finished 'build'")
                    idle()
                    readFile("dist/all") shouldBe expected
                }
            }
        }

        traced("the variables of web tools always count, and others do not") {
            commands("kpipe run build")
            commands("OTHER=1 kpipe run build") shouldContain "is up to date"
            commands("NODE_ENV=test kpipe run build --explain") shouldContain "the variable NODE_ENV changed"
            commands("NODE_ENV=test BROWSERSLIST_ENV=old kpipe run build --explain") shouldContain
                "the variable BROWSERSLIST* changed"
        }

        traced("checkouts at other depths, with the same tool in other places, share results and what was printed") {
            writeFile("one/tools/bin/tool", "#!/bin/sh\ncat \${0%/*}/../lib/text ../beside\n")
            commands(
                "cd one; chmod +x tools/bin/tool; mkdir tools/lib p; echo v1 > tools/lib/text; touch beside; cp -r ../pipeline.kts ../src p"
            )
            commands(
                "mkdir -p two/deep; cp -r one/p one/beside two/deep; cp -r one/tools two/installed; cp -r two three; echo other > three/deep/beside"
            )
            withRemoteCache { url ->
                fun run(project: String, tools: String, flags: String = "") =
                    commands(
                        "KPIPE_CACHE_GROUP=$dir/$project PATH=$dir/$tools/bin:\$PATH kpipe -C $project run build tool --remote-cache $url $flags"
                    )
                run("one/p", "one/tools", "--remote-cache-write")
                val output = run("two/deep/p", "two/installed")
                output shouldContain "'tool' restored from the remote cache"
                output shouldContain "'build' restored from the remote cache\nchecked $dir/two/deep/p/src\n"
                run("three/deep/p", "three/installed")
                readFile("three/deep/p/out") shouldBe "v1\nother\n"
                commands("echo v2 > two/installed/lib/text")
                run("two/deep/p", "two/installed")
                readFile("two/deep/p/out") shouldBe "v2\n"
            }
        }

        traced("a daemon goes on reading and printing after kpipe has ended") {
            val output = commands("mkfifo go done; kpipe run daemon; echo > go; cat done > copy")
            output shouldContain "it left a process running"
            output shouldContain "late\n"
            readFile("copy") shouldBe "a"
        }

        traced("kpipe inside kpipe traces Node programs, and the outer one sees them too") {
            Needs.tool("node")
            writeFile("inner/a", "1")
            commands("cp pipeline.kts inner; kpipe run nested -- ${kpipeLauncher()}") shouldContain
                "traced node through Node, since kpipe itself runs under a tracer"
            writeFile("inner/a", "2")
            commands("kpipe run nested -- ${kpipeLauncher()}")
            readFile("inner/b") shouldBe "2"
        }

        traced("the tracer loads only when a cached task starts a program") {
            fun classes(task: String) = commands("KPIPE_OPTS=-verbose:class kpipe run $task")
            classes("build") shouldContain "kpipe.trace.Tracer"
            classes("build") shouldNotContain "kpipe.trace."
            classes("uncached") shouldNotContain "kpipe.trace."
        }
    })
