package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import java.io.File
import kpipe.testing.Needs
import kpipe.testkit.pipelineTest

class FailureSpec :
    FunSpec({
        withScript("cli", "a step's failure names the task, step, file and line, and hides the stack") {
            repeat(100) { writeFile("src/$it", if (it == 57) "bad" else "good") }
            run("picky") {
                never("\tat ")
                message("'picky' errored after")
                message(
                    "error: task 'picky' failed in mapText: src/57: not this one\n  --> pipeline.kts:19\n   |\n19 |         require("
                )
                exits(1)
            }
            run("picky", "--stacktrace") {
                message("\tat ")
                exits(1)
            }
        }

        withScript("cli", "a forgotten flow, an exit and a runaway recursion fail their task") {
            val failures =
                mapOf(
                    "forgets" to "this flow was built but never run\n  --> pipeline.kts:25",
                    "quits" to "task 'quits' failed: it called exitProcess(0)\n  --> pipeline.kts:28",
                    "library" to "a library called System.exit before the run had ended\n  --> pipeline.kts:30",
                    "recurses" to "the stack overflowed; look for a recursion with no end\n  --> pipeline.kts:32",
                )
            for ((task, words) in failures) {
                run(task) {
                    message(words)
                    exits(1)
                }
            }
        }

        withScript("cli", "the summary tells failed, cancelled and not run apart, and no half file stays") {
            run("race") {
                parallel(listOf("Failed: 'fails', 'race'", "Cancelled: 'writes'", "Not run: 'build'"))
                exits(1)
            }
            dir.resolve("dist").toFile().list()!!.toList().shouldBeEmpty()
        }

        withScript("cli", "a signal stops the children and leaves no half file") {
            for ((signal, code) in listOf("INT" to 130, "TERM" to 143)) {
                // A shell starts background jobs with SIGINT ignored, and the JVM would keep it so.
                kpipe(
                    "run",
                    "--parallel",
                    "lingers",
                    "writes",
                    launcher = listOf("env", "--default-signal=INT", "${kpipeLauncher()}"),
                ) {
                    parallel(listOf("ready"), listOf("writing"))
                    sh(dir, "kill -$signal $pid")
                    exits(code)
                }
                ProcessHandle.of(readFile("child").trim().toLong()).flatMap { it.info().command() }.isPresent shouldBe
                    false
                dir.resolve("dist").toFile().list()!!.toList().shouldBeEmpty()
            }
        }

        withScript("cli", "the next run removes what a killed one left") {
            run("writes") {
                message("writing")
                sh(dir, "kill -KILL $pid")
                exits(137)
            }
            dir.resolve("dist").toFile().list()!!.toList() shouldHaveSize 1
            run("build")
            sh(dir, "find dist .kpipe/tmp -mindepth 1") shouldBe ""
        }

        withScript("cli", "a write that the disk refuses keeps the old output") {
            writeFile("src/big", "old")
            run("copy")
            writeFile("src/big", "x".repeat(500_000))
            kpipe("run", "copy", launcher = after("ulimit -f 100")) {
                message("src/big: cannot write dist/big: file too large")
                exits(1)
            }
            sh(dir, "ls -A dist; cat dist/big") shouldBe "big\nold"
        }

        test("a full disk is named") {
            needsOwnMounts()
            pipelineTest("src/test/pipelines/cli/pipeline.kts") {
                writeFile("src/big", "x".repeat(500_000))
                kpipe(
                    "run",
                    "copy",
                    launcher = after("mkdir dist; mount -t tmpfs -o size=64k x dist", "unshare", "-rm"),
                ) {
                    message("cannot write dist/big: no space left on device")
                    exits(1)
                }
            }
        }

        test("a file that cannot be read is named") {
            Needs.kernel("/proc/self/mem", File("/proc/self/mem").exists())
            pipelineTest("src/test/pipelines/cli/pipeline.kts") {
                sh(dir, "mkdir src; ln -s /proc/self/mem src/memory")
                run("copy") {
                    message("cannot read src/memory: input/output error")
                    exits(1)
                }
            }
        }

        test("a script that does not compile ends with 3 and a caret") {
            pipelineTest(script = null) {
                writeFile("pipeline.kts", "val a = 1\nval b: Int = unheard(a)\n")
                run {
                    message(
                        "error: Unresolved reference 'unheard'.\n --> pipeline.kts:2:14\n  |\n2 | val b: Int = unheard(a)\n  |              ^^^^^^^\n"
                    )
                    exits(3)
                }
            }
        }
    })
