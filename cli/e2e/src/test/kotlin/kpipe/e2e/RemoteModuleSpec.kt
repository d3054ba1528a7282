package kpipe.e2e

import com.sun.net.httpserver.HttpServer
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.io.File
import java.net.InetAddress
import java.net.InetSocketAddress
import java.net.ServerSocket
import java.nio.file.Files
import java.util.Base64
import kpipe.testing.Needs
import kpipe.testkit.PipelineTest
import kpipe.testkit.pipelineTest

class RemoteModuleSpec :
    FunSpec({
        val cache = File(System.getenv("KPIPE_CACHE_DIR"))

        fun emptyProject(name: String, body: suspend PipelineTest.() -> Unit) =
            test(name) { pipelineTest(script = null, body = body) }

        fun forgetDownloads(kind: String) =
            cache
                .resolve("downloads")
                .listFiles()!!
                .filter { it.name.startsWith(kind) }
                .forEach { it.deleteRecursively() }

        suspend fun PipelineTest.refuses(vararg line: String, env: Map<String, String> = emptyMap(), with: String) =
            kpipe(*line, env = env) {
                never("s3cret")
                message(with)
                exits(3)
            }

        emptyProject("the lock is written, obeyed and updated") {
            Needs.tool("git")
            writeFile("inner/word.kts", "val word = java.io.File(\"\$moduleDir/word.txt\").readText()")
            writeFile("inner/word.txt", "first")
            writeFile(
                "outer/a.kts",
                "@file:Import(\"d/b.kts\")\nfun add(into: Pipeline) = into.task(\"default\") { println(\"word \" + b()) }",
            )
            writeFile(
                "outer/d/b.kts",
                "@file:Import(\"word.kts\", from = \"git+file://$dir/inner#v1\")\nfun b() = word",
            )
            sh(dir, "(cd inner && $COMMIT && git tag v1) && cd outer && $COMMIT")
            writeFile(
                "pipeline.kts",
                "@file:Import(\"a.kts\", from = \"git+outer#${sh(dir, "git -C outer rev-parse --short HEAD").trim()}\")\nadd(pipeline)",
            )
            refuses("run", "--locked", with = "kpipe.lock is missing")
            run { message("word first") }
            readFile("kpipe.lock") shouldContain "commit " + sh(dir, "git -C inner rev-parse v1")

            writeFile("inner/word.txt", "second")
            sh(dir, "cd inner && $COMMIT && git tag -f v1")
            forgetDownloads("git-")
            refuses("run", "--offline", with = "is not in the cache")
            run("--locked") { message("word first") }
            writeFile("trap/git", "#!/bin/sh\necho git was started").also {
                dir.resolve("trap/git").toFile().setExecutable(true)
            }
            run(
                env =
                    mapOf(
                        "PATH" to "$dir/trap:${System.getenv("PATH")}",
                        "KPIPE_OPTS" to "-Xlog:class+load:file=classes.txt",
                    )
            ) {
                message("word first")
            }
            readFile("classes.txt") shouldNotContain Regex("aether|ProcessImpl|kpipe\\.(remote|web)\\.|MessageDigest ")

            cache.resolve("downloads").walk().filter { it.name == "word.txt" }.forEach { it.writeText("damaged") }
            run { message("word first") }
            kpipe("lock", "--update")
            run { message("word second") }
            writeFile("pipeline.kts", "")
            refuses("tasks", "--locked", with = "does not list just what pipeline.kts uses")
        }

        emptyProject("bad imports get a clear error, and no credentials get out") {
            Needs.tool("git")
            writeFile("lib/escapes.kts", "@file:Import(\"../../x.kts\")")
            sh(dir, "cd lib && ln -s '$dir/pipeline.kts' link.kts && $COMMIT && git tag v1")
            val closed = ServerSocket(0, 1, InetAddress.getLoopbackAddress()).use { it.localPort }
            val cases =
                mapOf(
                    "a.kts" to
                        "git+http://me:s3cret@127.0.0.1:$closed/r.git#v1" to
                        "cannot fetch http://127.0.0.1:$closed/r.git#v1",
                    "a.kts" to "git+lib#v2" to "has no tag, branch or commit 'v2'",
                    "a.kts" to "git+lib#v1" to "cannot import a.kts of git+lib#v1: there is no such file",
                    "escapes.kts" to "git+lib#v1" to "leaves the module",
                    "link.kts" to "git+lib#v1" to "leaves the module",
                    "a.kts" to "git+--upload-pack=x#v1" to "is not the URL of a repository",
                    "a.kts" to "git+lib#--all" to "is not the name of a tag",
                    "a.kts" to "lib" to "is not of the form group:artifact:version",
                )
            for ((import, error) in cases) {
                writeFile("pipeline.kts", "@file:Import(\"${import.first}\", from = \"${import.second}\")")
                refuses("run", with = error)
            }
            isDeleted("kpipe.lock")
            cache.resolve("downloads").list()!!.filter { it.startsWith(".") }.shouldBeEmpty()
        }

        emptyProject("libraries resolve across repositories, behind credentials, and apart from kpipe's own") {
            writeFile(
                "Node.java",
                "package org.commonmark.node; public class Node { public static String whose() { return \"mine\"; } }",
            )
            compileJava("Node.java")
            writeFile(
                "Local.java",
                "package local; public class Local { public static String name() { return \"local\"; } }",
            )
            compileJava("Local.java", "local").also { sh(dir, "${javaTool("jar")} cf local.jar -C local .") }
            writeFile("top/readme", "")
            publish("top:1", "top", needs = "org.example:base:2", repository = "private")
            val server = HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0)
            server.createContext("/") { exchange ->
                val file = dir.resolve("private" + exchange.requestURI.path)
                val known =
                    exchange.requestHeaders.getFirst("Authorization") ==
                        "Basic " + Base64.getEncoder().encodeToString("me:s3cret".toByteArray())
                exchange.responseHeaders.add("WWW-Authenticate", "Basic realm=test")
                exchange.sendResponseHeaders(if (!known) 401 else if (Files.exists(file)) 200 else 404, 0)
                exchange.use { if (known && Files.exists(file)) Files.copy(file, it.responseBody) }
            }
            server.start()
            try {
                val env =
                    ownMaven(
                        "<servers><server><id>private</id><username>me</username><password>s3cret</password></server></servers>"
                    )
                writeFile(
                    "pipeline.kts",
                    """
                @file:DependsOn("org.example:top:1", "local.jar")
                @file:Repository("http://127.0.0.1:${server.address.port}", id = "private")
                @Task fun default() = flowOf(pipeFile("a.md", org.commonmark.node.Node.whose() + local.Local.name())).markdown().forEach { print(it.text()) }
                """
                        .trimIndent(),
                )
                refuses("run", env = env, with = "cannot fetch org.example:top:1 -> org.example:base:2")
                publish("base:2", "classes", repository = "central")
                run(env = env) { message("<p>minelocal</p>") }
                forgetDownloads("jar-")
                deleteFile("m2")
                publish("base:2", "top", repository = "central")
                refuses("run", env = env, with = "the checksum of org.example:base:2 is")
            } finally {
                server.stop(0)
            }
        }
    })
