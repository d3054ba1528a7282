package kpipe.node

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.ints.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.types.shouldBeInstanceOf
import java.net.InetAddress
import java.net.ServerSocket
import java.util.concurrent.CompletableFuture
import java.util.concurrent.atomic.AtomicInteger
import kpipe.flow.FilePipe
import kpipe.flow.Pipe
import kpipe.flow.Stage
import kpipe.flow.StepException
import kpipe.task.Outcome
import kpipe.task.TaskBody
import kpipe.testing.Needs

class WorkerSpec :
    FunSpec({
        fun isRunning(pid: String) = ProcessHandle.of(pid.toLong()).flatMap { it.info().command() }.isPresent

        for ((mode, step) in MODES) {
            scenario("$mode: a failure names the plugin and the file, however it comes about") {
                write("src/a.txt" to "", "src/b.txt" to "", "src/c.txt" to "")
                plugin("fine.js", "")
                val expected =
                    mapOf(
                        "return done(Object.assign(new Error('bad'), { line: 3, column: 7 }))" to "src/b.txt:3:7: bad",
                        "this.emit('error', 'just text')" to "src/b.txt: just text",
                        "throw new Error('at once')" to "src/b.txt: at once",
                        "return setTimeout(() => { throw new Error('later') })" to "src/b.txt: later",
                        "return void Promise.reject(new Error('unhandled'))" to "src/b.txt: unhandled",
                        "process.exit(0)" to "src/b.txt: it called process.exit(0)",
                        "return" to "src/b.txt: it went idle without ending its stream",
                    )
                for ((code, message) in expected) {
                    plugin("p.js", "if (file.stem === 'b') { $code }")
                    val error = failure("src/*", step("./fine.js"), step("./p.js"), step("./fine.js"))
                    error.shouldBeInstanceOf<StepException>()
                    listOf(error.step, error.file, error.message) shouldBe listOf("./p.js", "src/b.txt", message)
                }
            }

            scenario("$mode: a worker that is killed, or fails at the end, fails the task") {
                write("src/a.txt" to "")
                plugin("killed.js", "process.kill(process.pid, 'SIGKILL')")
                failure("src/*", step("./killed.js")).message shouldContain "Node was ended by signal 9"
                plugin("end.js", "", atEnd = "return done(new Error('2 problems'))")
                failure("src/*", step("./end.js")).message shouldBe "2 problems"
                plugin("code.js", "process.exitCode = 3")
                failure("src/*", step("./code.js")).message shouldContain "exit code to 3"
                plugin("text.js", "return done(null, 'text')")
                failure("src/*", step("./text.js")).message shouldContain "not a Vinyl file"
            }

            scenario("$mode: cancelling stops a busy worker") {
                write("src/a" to "")
                ServerSocket(0, 1, InetAddress.getByName("127.0.0.1")).use { server ->
                    val connect = "require('net').connect(${server.localPort}, '127.0.0.1')"
                    plugin("p.js", "return $connect.end(String(process.pid), () => { for (;;); })")
                    val task = pipeline.task("busy").does(TaskBody { src("src/*", step("./p.js")).drain() })
                    val run = pipeline.prepare(task, options)
                    val result = CompletableFuture.supplyAsync(run::execute)
                    val pid = server.accept().use { String(it.getInputStream().readNBytes(99)) }
                    run.cancel()
                    result.get().named(Outcome.CANCELLED) shouldBe listOf("busy")
                    isRunning(pid) shouldBe false
                }
            }

            scenario("$mode: a worker stays warm until its code or configuration changes, or its pipeline closes") {
                write("src/a" to "1", "lib.js" to "module.exports = 'lib1'", "settings.txt" to "set1")
                val top = "const fixed = require('./lib.js') + fs.readFileSync('settings.txt');"
                plugin("p.js", "put(process.pid + ' ' + fixed + text)", top)
                fun build() = texts("src/*", step("./p.js")).getValue("a").split(' ')
                val (pid) = build()
                write("src/a" to "2")
                build() shouldBe listOf(pid, "lib1set12")
                write("lib.js" to "module.exports = 'lib2'")
                build()[1] shouldBe "lib2set12"
                isRunning(pid) shouldBe false
                write("settings.txt" to "set2")
                val (last, text) = build()
                text shouldBe "lib2set22"
                restart()
                isRunning(last) shouldBe false
            }
        }

        scenario("a mistake in the step itself says what to do", "gulp-sass") {
            write("src/a" to "", "pnpm-lock.yaml" to "", "needy.mjs" to "import 'left-out'", "broken.js" to "\nlet = =")
            failure("src/*", Gulp.plugin("gulp-none")).let { listOf(it.message, it.help) } shouldBe
                listOf("cannot find 'gulp-none'", "install it with: pnpm add -D gulp-none")
            failure("src/*", Gulp.plugin("./needy.mjs")).help shouldBe "install it with: pnpm add -D left-out"
            failure("src/*", Gulp.plugin("./none.js")).message shouldBe "cannot find './none.js'"
            failure("src/*", Gulp.plugin("./broken.js")).message shouldContain "(at broken.js:2)"
            failure("src/*", Gulp.plugin("gulp-sass", js("({ compile() {} })"))).help shouldContain "call it too"
        }

        scenario("a failure before or after the plugins is not theirs, and ends their worker") {
            write("src/a" to "", "src/b" to "")
            plugin("p.js", "put(process.pid)")
            var pid = ""
            val after = Step { Stage.Handler { file, _ -> error("no".also { pid = file.text() }) } }.named("after")
            (failure("src/*", Gulp.plugin("./p.js"), after) as StepException).step shouldBe "after"
            isRunning(pid) shouldBe false
            val before = Step { Stage.Handler { _, _ -> error("no") } }.named("before")
            (failure("src/*", before, Gulp.plugin("./p.js")) as StepException).step shouldBe "before"
        }

        scenario("per-file work spreads over workers, and keeps its order") {
            write("src/a" to "", "src/b" to "")
            // Each file waits until the other has begun, which one worker could never bring about.
            plugin(
                "p.js",
                """
                fs.writeFileSync('begun-' + file.stem, ''); put(process.pid);
                const wait = () => fs.existsSync('begun-a') && fs.existsSync('begun-b') ? done(null, file) : setTimeout(wait, 5);
                return wait()
                """,
            )
            val made = inTask(options.jobs(2)) { src("src/*", Gulp.perFile("./p.js")).toList() }
            made.map { it.name } shouldBe listOf("a", "b")
            made.map { it.text() }.toSet() shouldHaveSize 2
        }

        scenario("neither side runs ahead of the other by more than the streams' buffers") {
            plugin("p.js", "")
            val sent = AtomicInteger()
            var received = 0
            var lead = 0
            inTask {
                val files =
                    Pipe.generate("files") { out, context ->
                        repeat(600) { out.emit(context.newFile("${sent.incrementAndGet()}", ByteArray(100_000))) }
                    }
                val count = Step { Stage.Handler { _, _ -> lead = maxOf(lead, sent.get() - ++received) } }
                FilePipe.files(files.asFlow()).pipe(Gulp.plugin("./p.js")).pipe(count).drain()
            }
            received shouldBe 600
            lead shouldBeLessThan 64
        }

        scenario("a report that a plugin writes after its stream has ended is waited for") {
            write("src/a" to "")
            plugin("p.js", "", atEnd = "setTimeout(() => fs.writeFile('report', 'late', () => {}), 30)")
            texts("src/*", Gulp.plugin("./p.js"))
            read("report") shouldBe "late"
        }

        scenario("pnpm's layout works, with an ES module and a vinyl that only the plugin can see", linked = false) {
            val store = "node_modules/.pnpm/gulp-shout@1.0.0/node_modules"
            write(
                "src/a" to "hi",
                "$store/gulp-shout/package.json" to """{"type":"module","exports":{"import":"./index.js"}}""",
                "$store/gulp-shout/index.js" to
                    """
                    import { Transform } from 'stream'; import Vinyl from 'vinyl';
                    export default (end) => new Transform({ objectMode: true, transform(file, _, done) {
                      file.contents = Buffer.from(file.contents + end + (file instanceof Vinyl)); done(null, file) } });
                    """,
            )
            link("$store/vinyl", Needs.npm("vinyl").resolve("vinyl"))
            link("node_modules/gulp-shout", ".pnpm/gulp-shout@1.0.0/node_modules/gulp-shout")
            texts("src/*", Gulp.plugin("gulp-shout", "!")) shouldBe mapOf("a" to "hi!true")
        }

        scenario("vinyl is fetched for a project that has none", linked = false) {
            Needs.tool("npm")
            write("src/a" to "")
            plugin("p.js", "put(file.clone().constructor.isVinyl(file))")
            texts("src/*", Gulp.plugin("./p.js")) shouldBe mapOf("a" to "true")
            file("node_modules").exists() shouldBe false
        }

        scenario("a plugin may start a thread with its process's options") {
            write("src/a" to "")
            val thread = "new (require('worker_threads').Worker)('', { eval: true, execArgv: process.execArgv })"
            plugin("p.js", "return $thread.on('exit', (code) => (put(code), done(null, file)))")
            texts("src/*", Gulp.plugin("./p.js")) shouldBe mapOf("a" to "0")
        }

        scenario("a step that another wraps works by itself") {
            write("src/a" to "1")
            plugin("p.js", "put(text + text)")
            texts("src/*", Gulp.perFile("./p.js").named("twice")) shouldBe mapOf("a" to "11")
        }
    })
