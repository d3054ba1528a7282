package kpipe.e2e.release

import com.sun.net.httpserver.HttpServer
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.engine.spec.tempfile
import io.kotest.matchers.shouldBe
import java.io.File
import java.net.InetAddress
import java.net.InetSocketAddress
import java.util.concurrent.ConcurrentHashMap
import kpipe.e2e.javaTool
import kpipe.e2e.sh
import kpipe.testkit.kpipeLauncher

/**
 * Runs what was written for each release, and compares what it prints with what the release itself printed. A failure
 * means that a user's build would break, so mend kpipe and never the caller.
 */
class FrozenCallerSpec :
    FunSpec({
        val java = "${javaTool("java")} -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Dfile.encoding=UTF-8"

        /** Returns an argument file with the class path, which would otherwise bury the message of a failure. */
        fun classPath(files: List<File>): String {
            val arguments = tempfile().apply { writeText(files.joinToString(File.pathSeparator, "-cp \"", "\"")) }
            return "'@$arguments'"
        }

        for (release in releases) {
            /** Runs a command in a copy of one of the release's folders, and returns its standard output. */
            fun inCopyOf(folder: String, command: String): String {
                val project = tempdir().resolve("project").also { release.folder.resolve(folder).copyRecursively(it) }
                val environment = "export CALLER_WORD=word PATH='${kpipeLauncher().parent}':\"\$PATH\""
                return sh(project.toPath(), "$environment; { $command; } 2>../errors || { cat ../errors; exit 1; }")
            }

            infix fun String.shouldBeAsIn(folder: String) {
                File("target/printed/$release/$folder.txt").apply { parentFile.mkdirs() }.writeText(this)
                this shouldBe release.folder.resolve("$folder/expected.txt").readText()
            }

            test("$release: a script calls every function of the DSL") {
                inCopyOf("scripts", "kpipe --silent run calls") shouldBeAsIn "scripts"
            }

            test("$release: a Kotlin program that was compiled against it makes the same calls") {
                val classes = tempdir()
                inCopyOf(
                    "kotlin",
                    "cat header.txt '${release.folder}/scripts/calls.kts' > Caller.kt && " +
                        "$java ${classPath(compilerJars)} org.jetbrains.kotlin.cli.jvm.K2JVMCompiler -no-stdlib " +
                        "-no-reflect -nowarn -jvm-target 17 ${classPath(release.jars + libraryJars)} -d '$classes' Caller.kt",
                )
                inCopyOf("kotlin", "$java ${classPath(currentJars + classes)} KotlinCaller") shouldBeAsIn "scripts"
            }

            test("$release: a Java program that was compiled against it calls the Java API, and still compiles") {
                val classes = tempdir()
                val javac = "${javaTool("javac")} -J-XX:TieredStopAtLevel=1 -nowarn JavaCaller.java"
                inCopyOf("java", "$javac ${classPath(currentJars)}")
                inCopyOf("java", "$javac ${classPath(release.jars + libraryJars)} -d '$classes'")
                withRemoteCache { url ->
                    inCopyOf("java", "$java ${classPath(currentJars + classes)} JavaCaller $url") shouldBeAsIn "java"
                }
            }

            test("$release: a shell script uses every command and flag, and a test script the whole test kit") {
                val stem = "repository/org/example/words/1.0/words-1.0"
                val publish =
                    "mkdir -p ${File(stem).parent} && ${javaTool("jar")} cf $stem.jar -C words . && cp words.pom $stem.pom"
                val settings = "KPIPE_MAVEN_SETTINGS=\"\$PWD/settings.xml\" PROJECT=\"\$PWD\""
                withRemoteCache { url ->
                    inCopyOf("commands", "$publish && $settings sh commands.sh $url") shouldBeAsIn "commands"
                }
            }
        }
    })

private fun withRemoteCache(body: (url: String) -> Unit) {
    val store = ConcurrentHashMap<String, ByteArray>()
    withServer(
        { method, path, sent -> if (method == "PUT") ByteArray(0).also { store[path] = sent } else store[path] },
        body,
    )
}

/** Serves on loopback for as long as [body] runs. An answer of null is status 404. */
fun withServer(answer: (method: String, path: String, body: ByteArray) -> ByteArray?, body: (url: String) -> Unit) {
    val server = HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0)
    server.createContext("/") { exchange ->
        exchange.use {
            val bytes = answer(it.requestMethod, it.requestURI.path, it.requestBody.readBytes())
            val sent = bytes?.takeIf { _ -> it.requestMethod == "GET" }
            it.sendResponseHeaders(if (bytes == null) 404 else 200, sent?.size?.toLong() ?: -1)
            sent?.let(it.responseBody::write)
        }
    }
    server.start()
    try {
        body("http://127.0.0.1:${server.address.port}")
    } finally {
        server.stop(0)
    }
}
