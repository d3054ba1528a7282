package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kpipe.testing.Needs
import kpipe.testkit.pipelineTest

class TerminalSpec :
    FunSpec({
        val script = "src/test/pipelines/cache/pipeline.kts"
        val onPath = "PATH='${kpipeLauncher().parent}':\"\$PATH\""
        val shells =
            mapOf(
                "bash" to
                    """source <(kpipe completion bash); COMP_LINE=$1 COMP_POINT=${'$'}{#1}; COMP_WORDBREAKS=; _kpipe kpipe; printf "%s\n" "${'$'}{COMPREPLY[@]}"""",
                "zsh" to
                    """compdef() {}; compadd() { shift; print -l -- "$@" }; source <(kpipe completion zsh); words=("${'$'}{(@s: :)1}"); CURRENT=$#words; _kpipe""",
                "fish" to """kpipe completion fish | source; complete -C "${'$'}argv[1]"""",
            )
        for ((shell, program) in shells) {
            test("$shell completes commands, tasks, options and their choices") {
                Needs.tool(shell)
                pipelineTest(script) {
                    writeFile("complete", program)
                    val cases =
                        mapOf(
                            "wa" to "watch",
                            "run pack do" to "docs:deploy",
                            "run build --suf" to "--suffix",
                            "run --level h" to "high",
                        )
                    for ((typed, offered) in cases) sh(dir, "$onPath $shell complete 'kpipe $typed'").trim() shouldBe
                        offered
                }
            }
        }

        test("long work shows a live line on a terminal, and plain lines elsewhere") {
            Needs.tool("script")
            pipelineTest(script) {
                sh(dir, "$onPath TERM=xterm script -qec 'kpipe run slow' /dev/null </dev/null") shouldContain
                    Regex("slow: 1 s\u001B\\[\\?7h\r\u001B\\[Khalfway")
                run("slow") { never("\u001B") }
            }
        }
    })
