package kpipe.trace

import com.google.gson.stream.JsonReader
import com.sun.jna.Native
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Files
import java.nio.file.Path
import java.util.concurrent.ConcurrentLinkedQueue
import kpipe.testing.Needs

/** What a traced program did. Accesses are written as `KIND path FLAGS`, with paths from the test's folder. */
class Traced(val code: Int, val output: String, val accesses: List<String>, val coverage: Coverage)

/** A temporary folder in which programs run under a tracer. */
class TraceFolder(val root: File, val tracer: Tracer) {
    fun write(vararg files: Pair<String, String>) {
        for ((name, text) in files) {
            val file = root.resolve(name).apply { parentFile.mkdirs() }
            file.writeText(text)
            if (text.startsWith("#!")) file.setExecutable(true)
        }
    }

    fun builder(vararg argv: String): ProcessBuilder = ProcessBuilder(*argv).directory(root).redirectErrorStream(true)

    fun run(vararg argv: String, onAccess: (FileAccess) -> Unit = {}): Traced = run(builder(*argv), onAccess)

    fun run(builder: ProcessBuilder, onAccess: (FileAccess) -> Unit = {}): Traced {
        val seen = ConcurrentLinkedQueue<FileAccess>()
        val trace =
            tracer.start(builder) {
                onAccess(it)
                seen += it
            }
        val output = trace.process().inputStream.reader().readText()
        val code = trace.process().waitFor()
        val coverage = trace.finish()
        val accesses =
            seen
                .filter { it.path().startsWith("$root/") }
                .map { listOfNotNull(it.kind(), it.path(), it.destination()) + it.flags().sorted() }
                .map { it.joinToString(" ").replace("$root/", "") }
        return Traced(code, output, accesses, coverage)
    }

    /** Runs a command untraced, and returns what it printed. It must succeed. */
    fun untraced(vararg argv: String): String {
        val process = builder(*argv).start()
        val output = process.inputStream.reader().readText()
        withClue(output) { process.waitFor() shouldBe 0 }
        return output
    }

    /** Builds `programs.c` as `./programs`, statically linked. Its first argument says what it does. */
    fun compilePrograms() {
        write("programs.c" to TraceFolder::class.java.getResource("programs.c")!!.readText())
        untraced(Needs.tool("cc").toString(), "-static", "-pthread", "-o", "programs", "programs.c")
    }

    /** The command that traces another in a JVM of its own, and then prints how that went. */
    fun inOwnJvm(vararg argv: String): Array<String> {
        val classes = listOf(TraceMain::class.java, Tracer::class.java, Native::class.java, JsonReader::class.java)
        val classPath = classes.joinToString(":") { File(it.protectionDomain.codeSource.location.toURI()).path }
        val java = System.getProperty("java.home") + "/bin/java"
        val options = arrayOf("-XX:TieredStopAtLevel=1", "--enable-native-access=ALL-UNNAMED", "-cp", classPath)
        return arrayOf(java, *options, TraceMain::class.java.name, CACHE.toString(), *argv)
    }
}

private val CACHE = Path.of(System.getenv("KPIPE_CACHE_DIR"))

/** A test under the tracer that this value of `KPIPE_TRACE` chooses. With `auto` it needs system calls to be traced. */
fun FunSpec.traceTest(setting: String, name: String, body: TraceFolder.() -> Unit) =
    test(name) {
        Needs.tool("sh")
        val tracer = Tracer.choose(setting, CACHE)
        // A limitation that does not come from the platform is a fault of the tracer, and must not skip its tests.
        if (setting == "auto" && tracer.limitation()?.contains("native code") != true)
            Needs.kernel("seccomp listeners", tracer.method() == Tracer.Method.SYSTEM_CALLS)
        val root = Files.createTempDirectory("trace").toRealPath().toFile()
        try {
            TraceFolder(root, tracer).body()
        } finally {
            root.deleteRecursively()
        }
    }
