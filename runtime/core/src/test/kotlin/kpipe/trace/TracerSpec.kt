package kpipe.trace

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContain
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.collections.shouldNotContain
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.File
import java.io.IOException
import java.lang.ProcessBuilder.Redirect
import java.nio.file.Path
import java.util.concurrent.CompletableFuture
import kpipe.KpipeException
import kpipe.testing.Needs
import kpipe.trace.Coverage.Level

/** What both tracers promise, tried on Node programs. */
class TracerSpec :
    FunSpec({
        for (setting in listOf("auto", "node")) {
            fun nodeTest(name: String, body: TraceFolder.() -> Unit) =
                traceTest(setting, "$setting: $name") {
                    Needs.tool("node")
                    body()
                }

            nodeTest("reports each kind of access, in every form of the fs API") {
                write("in" to "", "tree/a/b" to "")
                val script =
                    """
                    const fs = require('fs');
                    fs.readFileSync('in'); fs.existsSync('missing'); fs.lstatSync('tree'); fs.readdirSync('tree');
                    fs.mkdirSync('x/y', { recursive: true }); fs.appendFileSync('x/log', '');
                    fs.symlinkSync('in', 'link'); fs.readlinkSync('link'); fs.chmodSync('in', 0o600);
                    const x = fs.opendirSync('x'); x.readSync(); x.closeSync();
                    fs.rmSync('tree', { recursive: true });
                    fs.promises.writeFile('draft', '', { flag: 'wx' }).then(() => fs.rename('draft', 'out', () => {
                      process.chdir('x'); fs.createReadStream('../out').resume();
                    }));
                    """
                val traced = run("node", "-e", script)
                traced.output shouldBe ""
                traced.coverage shouldBe Coverage.COMPLETE
                traced.accesses shouldContainAll
                    """
                    READ in, PROBE missing, PROBE tree NO_FOLLOW, LIST tree, MAKE_FOLDER x, MAKE_FOLDER x/y,
                    WRITE x/log CREATE APPEND, MAKE_LINK link, READ_LINK link, CHANGE_ATTRIBUTES in, LIST x,
                    REMOVE tree/a/b, REMOVE tree, WRITE draft CREATE TRUNCATE EXCLUSIVE, RENAME draft out, ENTER x,
                    READ x/../out
                    """
                        .split(",")
                        .map(String::trim)
            }

            nodeTest("the listener sees a file as it was before it changes") {
                write("file" to "0")
                val before = mutableListOf<String>()
                run("node", "-e", "for (const n of '123') require('fs').writeFileSync('file', n)") {
                    if (it.kind() == FileAccess.Kind.WRITE) before += File(it.path()).readText()
                }
                before shouldBe listOf("0", "1", "2")
            }

            nodeTest("reports modules, their manifests, and the places where they were not found") {
                write(
                    "app/main.mjs" to "import 'esm'; import './old.cjs'; await import('./gone.js').catch(() => {});",
                    "app/old.cjs" to "require('cjs'); require('./data'); try { require('absent') } catch {}",
                    "app/data.json" to "{}",
                    "app/node_modules/.keep" to "",
                    "node_modules/esm/package.json" to """{"type": "module", "exports": "./lib/e.js"}""",
                    "node_modules/esm/lib/e.js" to "",
                    "node_modules/cjs/package.json" to """{"main": "c"}""",
                    "node_modules/cjs/c.js" to "",
                )
                val traced = run("node", "app/main.mjs")
                traced.output shouldBe ""
                traced.coverage shouldBe Coverage.COMPLETE
                traced.accesses shouldContainAll
                    """
                    READ app/main.mjs, READ app/old.cjs, READ app/data.json, PROBE app/data.js, PROBE app/gone.js,
                    PROBE app/node_modules/esm, READ node_modules/esm/package.json, READ node_modules/esm/lib/e.js,
                    READ node_modules/esm/lib/package.json, PROBE app/node_modules/cjs, PROBE node_modules/absent,
                    READ node_modules/cjs/package.json, READ node_modules/cjs/c.js
                    """
                        .split(",")
                        .map(String::trim)
            }

            nodeTest("follows child processes and worker threads, even with an empty environment") {
                write(
                    "reader.js" to "require('fs').existsSync(process.argv[2])",
                    "main" to
                        """
                        #!/usr/bin/env node
                        const { spawnSync, fork } = require('child_process'), { Worker } = require('worker_threads');
                        spawnSync(process.execPath, ['reader.js', 'sync'], { env: {} });
                        fork('reader.js', ['forked']);
                        new Worker('./reader.js', { argv: ['thread'] });
                        new Worker('./reader.js', { argv: ['bare'], env: {}, execArgv: [] });
                        """
                            .trimIndent(),
                )
                val traced = run("./main")
                traced.output shouldBe ""
                traced.coverage shouldBe Coverage.COMPLETE
                traced.accesses shouldContainAll listOf("PROBE sync", "PROBE forked", "PROBE thread", "PROBE bare")
            }

            nodeTest("keeps programs that run at once apart") {
                val runs =
                    (1..4).map { n ->
                        CompletableFuture.supplyAsync({ run("node", "-e", "fs.existsSync('file$n')") }) {
                            Thread(it).start()
                        }
                    }
                runs.map { run -> run.get().accesses.filter { "file" in it } } shouldBe
                    (1..4).map { listOf("PROBE file$it") }
            }

            nodeTest("honours the builder's folder, variables and redirects, and leaves it as it was") {
                write("in" to "text", "out" to "old ", "sub/preload.js" to "globalThis.word = process.env.WORD")
                val script = "console.log(word, fs.readFileSync(0, 'utf8')); console.error('warning')"
                val builder =
                    ProcessBuilder("node", "-e", script)
                        .directory(root.resolve("sub"))
                        .redirectInput(root.resolve("in"))
                        .redirectOutput(Redirect.appendTo(root.resolve("out")))
                        .redirectError(root.resolve("errors"))
                builder.environment() += mapOf("WORD" to "é", "NODE_OPTIONS" to "-r ./preload.js")
                val variables = builder.environment().toMap()
                run(builder).accesses shouldContain "READ sub/preload.js"
                root.resolve("out").readText() shouldBe "old é text\n"
                root.resolve("errors").readText() shouldBe "warning\n"
                builder.environment() shouldBe variables
            }

            nodeTest("has pipes in both directions, and flushes while the program runs") {
                val script = "process.stdin.on('data', name => console.log(fs.existsSync(String(name))))"
                val seen = mutableListOf<String>()
                val trace = tracer.start(builder("node", "-e", script)) { seen += it.path() }
                trace.process().outputStream.apply { write("asked".toByteArray()) }.flush()
                trace.process().inputStream.bufferedReader().readLine() shouldBe "false"
                trace.flush() shouldBe Coverage.COMPLETE
                seen.toList() shouldContain "$root/asked"
                trace.process().outputStream.close()
                trace.process().waitFor() shouldBe 0
                trace.finish() shouldBe Coverage.COMPLETE
            }

            nodeTest("a program that is killed has the usual exit code") {
                val traced = run("node", "-e", "fs.existsSync('last'); process.kill(process.pid, 'SIGKILL')")
                traced.code shouldBe 137
                traced.accesses shouldContain "PROBE last"
            }

            nodeTest("a listener that throws spoils the trace and not the program") {
                val traced = run("node", "-e", "fs.writeFileSync('out', 'done')") { check(!it.path().endsWith("/out")) }
                root.resolve("out").readText() shouldBe "done"
                traced.coverage shouldBe
                    Coverage(Level.INCOMPLETE, "its access to $root/out could not be recorded: Check failed.")
            }

            // The daemon waits for a word on one named pipe, changes a file, and answers on another.
            val daemon = "fs.readFileSync('ask'); fs.writeFileSync('file', 'alive'); fs.writeFileSync('answer', '')"
            fun TraceFolder.daemonMustWork() {
                untraced("timeout", "60", "sh", "-c", "echo > ask; cat answer file") shouldBe "alive"
            }

            nodeTest("a daemon makes the trace incomplete, and works after the tracer has ended") {
                untraced("mkfifo", "ask", "answer")
                write(
                    "start.js" to
                        """
                        const code = "process.send(0, () => { $daemon; process.exit() })";
                        const stdio = ['ignore', 'ignore', 'ignore', 'ipc'];
                        require('child_process').spawn('node', ['-e', code], { stdio, detached: true })
                          .on('message', () => process.exit());
                        """
                )
                untraced("env", "KPIPE_TRACE=$setting", *inOwnJvm("node", "start.js")) shouldContain
                    "INCOMPLETE 0\nit left a process running\n"
                daemonMustWork()
            }

            nodeTest("a program works on after the tracer is killed") {
                untraced("mkfifo", "ask", "answer")
                val command = inOwnJvm("node", "-e", "fs.writeSync(1, 'started\\n'); $daemon")
                val jvm =
                    builder("env", "KPIPE_TRACE=$setting", "_JAVA_OPTIONS=-Djava.io.tmpdir=$root", *command).start()
                jvm.inputStream.bufferedReader().lineSequence().first { it == "started" }
                jvm.destroyForcibly().waitFor()
                daemonMustWork()
            }

            traceTest(setting, "$setting: a program that is missing is an IOException") {
                shouldThrow<IOException> { run("./missing") }.message shouldContain "No such file or directory"
            }
        }

        traceTest("node", "the Node tracer says when other programs ran, or no Node at all") {
            Needs.tool("node")
            write("in" to "")
            val mixed = run("node", "-e", "child_process.execFileSync('cat', ['in'])")
            mixed.coverage shouldBe Coverage(Level.NODE_ONLY, "cat is not a Node program")
            mixed.accesses shouldNotContain "READ in"
            run("sh", "-c", "node -e 0").coverage shouldBe Coverage(Level.NODE_ONLY, "sh is not a Node program")
            run("cat", "in").coverage shouldBe Coverage(Level.NONE, "cat is not a Node program")
        }

        traceTest("node", "a Node tracer inside another reports to both") {
            Needs.tool("node")
            val traced = run("env", "KPIPE_TRACE=node", *inOwnJvm("node", "-e", "fs.existsSync('inner')"))
            traced.output shouldBe "NODE COMPLETE 0\nKPIPE_TRACE is node\n"
            traced.accesses shouldContain "PROBE inner"
        }

        traceTest("off", "off runs the program and sees nothing") {
            val traced = run("sh", "-c", "echo text > out; cat out")
            traced.output shouldBe "text\n"
            traced.accesses.shouldBeEmpty()
            traced.coverage shouldBe Coverage(Level.NONE, "KPIPE_TRACE is off")
        }

        test("an unknown setting is refused") {
            shouldThrow<KpipeException> { Tracer.choose("on", Path.of("unused")) }.message shouldBe
                "KPIPE_TRACE is 'on', but must be auto, node or off"
        }
    })
