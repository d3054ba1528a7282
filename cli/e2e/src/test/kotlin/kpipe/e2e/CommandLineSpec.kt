package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldStartWith
import kpipe.testkit.pipelineTest

class CommandLineSpec :
    FunSpec({
        withScript("cli", "options go before or after the task, and args after two dashes") {
            run("--prod", "build") { message("build true dist []") }
            run("build", "--out-dir", "x y", "--prod", "--", "a.txt", "--b") { message("build true x y [a.txt, --b]") }
            run("--out-dir=--x", "--no-prod", "--word", "hush") {
                message("Using pipeline")
                message("Starting 'default'...")
                message("build false --x []")
                message(Regex("^\\[\\d\\d:\\d\\d:\\d\\d] Finished 'build' after [\\d.]+ (μs|ms|s)$"))
                message("secret hush")
            }
        }

        withScript("cli", "a shared name goes to the task after the command, and to kpipe before it") {
            run("deploy", "--dry-run", "--force") { message("deploy true true") }
            kpipe("--dry-run", "run", "deploy") { never("Starting") }
            run("build", "--dry-run") { never("Starting") }
        }

        withScript("cli", "usage errors end with 2 before any task starts") {
            val errors =
                mapOf(
                    "run build biuld" to "error: Task 'biuld' is not in your pipeline\nhelp: did you mean 'build'?",
                    "run build --prd" to "error: no task takes the option --prd\nhelp: did you mean '--prod'?",
                    "run build --prod=maybe" to "--prod takes true or false",
                    "run build --out-dir" to "--out-dir needs a value",
                    "run -j 0" to "--jobs takes a number",
                    "build" to "kpipe run build",
                    "-f nope.kts run" to "there is no script",
                    "-C / run" to "there is no pipeline.kts",
                )
            for ((line, words) in errors) {
                kpipe(*line.split(" ").toTypedArray()) {
                    never("Starting")
                    message(words)
                    exits(2)
                }
            }
        }

        withScript("cli", "tasks are listed in four forms") {
            kpipe("tasks") { message(Regex("^build +Say how it was called\n +--\\[no-]prod\n +--out-dir <text>$")) }
            kpipe("tasks", "--simple") { message("build\ndeploy\nindirect\ndefault\n") }
            kpipe("tasks", "--tree") { message("└─ <series>\n   ├─ build\n   └─ <parallel>\n      └─ indirect") }
            kpipe("tasks", "--json") {
                message(
                    """{"name":"default","description":"Both","options":[],"plan":{"series":["build",{"parallel":["indirect"]}]}}"""
                )
            }
        }

        withScript("cli", "kpipe's lines go to standard error, and the script is found from below") {
            writeFile("src/deep/a", "")
            sh(dir.resolve("src/deep"), "'${kpipeLauncher()}' run build copy 2>/dev/null") shouldBe
                "build false dist []\n"
            sh(dir, "'${kpipeLauncher()}' run copy --silent") shouldBe ""
            sh(dir, "NO_COLOR=1 '${kpipeLauncher()}' --color run copy") shouldContain "\u001B[36mcopy"
            isFound("dist/deep/a")
        }

        withScript("cli", "events and the trace are written to files") {
            writeFile("src/a\"b", "")
            sh(dir, "'${kpipeLauncher()}' run copy --events e.jsonl --trace t.json --verbose") shouldContain
                "'copy' wrote dist/a\"b"
            readFile("e.jsonl").replace(Regex(""""(time|micros)":[^,}]*,?"""), "").lines().take(5) shouldBe
                listOf(
                    """{"version":1,"event":"runStarted","tasks":["copy"]}""",
                    """{"version":1,"event":"taskStarted","task":"copy"}""",
                    """{"version":1,"event":"taskExplained","task":"copy","text":"runs because it is not cached"}""",
                    """{"version":1,"event":"fileWritten","task":"copy","path":"dist/a\"b"}""",
                    """{"version":1,"event":"taskFinished","task":"copy","outcome":"succeeded",}""",
                )
            readFile("t.json") shouldStartWith """{"traceEvents":[{"name":"copy","cat":"task","ph":"X","ts":"""
        }

        withScript("cli", "names work in any locale, and programs get the user's own") {
            writeFile("src/é 日本.txt", "a")
            run("edit", "locale", env = mapOf("LC_ALL" to "C")) { message("locale=C\n") }
            readFile("dist/é 日本.txt") shouldBe "b"
        }

        test("init writes a working pipeline, and never overwrites one") {
            pipelineTest(script = null) {
                kpipe("init")
                writeFile("src/a.txt", "@greeting")
                run("--greeting", "Hi")
                readFile("dist/a.txt") shouldBe "Hi"
                writeFile("pipeline.kts", "mine")
                kpipe("init") { exits(2) }
                readFile("pipeline.kts") shouldBe "mine"
            }
        }
    })
