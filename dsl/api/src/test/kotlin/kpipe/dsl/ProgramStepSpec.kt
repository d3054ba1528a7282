package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContain
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import kotlinx.coroutines.flow.single
import kpipe.testing.Needs

class ProgramStepSpec :
    FunSpec({
        scenario("capture returns standard output, less its last line end") {
            inTask { capture("printf", "größe\\n\\n") } shouldBe "größe\n"
            inTask { capture("printf", "a\\r\\n") } shouldBe "a"
            inTask { capture("seq", "100000") }.lines().size shouldBe 100000
            failure { capture("false") }.message shouldBe "'false' exited with code 1"
            failure { capture("printf", "\\377") }.message shouldContain "the output of 'printf' is not valid UTF-8"
        }

        traced("what a captured program reads counts for the task and its steps", "src/a", "VERSION") {
            val run = { cached { src("src/*").header(capture("cat", "VERSION")).dest("dist") } }
            run()
            run() shouldBe "up to date"
            write("VERSION", "2 ")
            run() shouldBe "ran"
            read("dist/a") shouldBe "2 src/a"
        }

        traced("what command reads counts for that one file", "src/a", "src/b", "parts/a", "parts/b") {
            val run = { cached { src("src/*").command { listOf("cat", "-", "parts/${it.name}") }.dest("dist") } }
            run()
            write("parts/b", "!")
            run() shouldBe "ran"
            explanations shouldContain "ran its steps for src/b, and reused 1 result"
            read("dist/b") shouldBe "src/b!"
        }

        traced("inspect shows each report, also from the cache, and passes the files on", "src/a", "src/b") {
            val run = { cached { src("src/*").inspect("sh", "-c", "echo look at $0", "{in}").dest("dist") } }
            val reports = listOf("a", "b").map { "sh on src/$it:\nlook at src/$it" }
            run()
            logs.sorted() shouldBe reports
            run() shouldBe "up to date"
            logs.sorted() shouldBe reports
            write("src/a", "edited")
            run() shouldBe "ran"
            logs.sorted() shouldBe reports
            read("dist/b") shouldBe "src/b"
        }

        scenario("inspect checks every file before it fails", "a", "b", "c") {
            failure { src("?").inspect("grep", "-q", "b") }.message shouldBe "'grep' failed on 2 files: a, c"
            logs.sorted() shouldBe listOf("grep exited with code 1 on a", "grep exited with code 1 on c")
        }

        scenario("inspect gets the file itself if that is unchanged, and otherwise a copy", "src/a") {
            inTask { src("src/a").inspect("sh", "-c", "test $0 = $root/src/a", "{in}").texts() } shouldBe
                listOf("src/a")
            inTask { src("src/a").footer("!").inspect("grep", "-q", "!", "{in}").texts() } shouldBe listOf("src/a!")
        }

        scenario("inFileFolder lets a program find what lies beside its input", "src/deep/a", "src/deep/part") {
            val beside = arrayOf("sh", "-c", "cat $0 \${0%/*}/part > $0.new; mv $0.new $0", "{in}")
            inTask { src("src/deep/a").command("cat", "-", "part", inFileFolder = true).texts() } shouldBe
                listOf("src/deep/asrc/deep/part")
            inTask { src("src/deep/a").command(*beside, inFileFolder = true).texts() } shouldBe
                listOf("src/deep/asrc/deep/part")
            tree() shouldBe listOf("src/deep/a", "src/deep/part")
            read("src/deep/a") shouldBe "src/deep/a"
        }

        scenario("no text of a name is taken for a placeholder or an option", "{out}", "x{in}y", "-n", "{in}/-e") {
            val texts = listOf("-n", "x{in}y", "{in}/-e", "{out}")
            inTask { src("**").command("cat", "{in}").texts() } shouldBe texts
            inTask { src("**").command("cp", "{in}", "{out}").texts() } shouldBe texts
            inTask { src("**").command { listOf("cat", it.relative) }.texts() } shouldBe texts
            inTask { src("**").command(inFileFolder = true) { listOf("cp", it.name, "{out}") }.texts() } shouldBe texts
            failure { src("-n").command { listOf("cat") + it.name.split("-") } }.message shouldContain
                "come from its name"
        }

        scenario("command composes the map that PostCSS prints, which finds an import beside its input") {
            link("node_modules", Needs.npm("postcss-cli", "postcss-import").toString())
            write("css/a #1.css", "@import './part.css';\n\n.own { color: red }\n")
            write("css/part.css", ".part { color: blue }\n")
            for (files in listOf(emptyArray(), arrayOf("{in}", "-o", "{out}"))) {
                val file = inTask {
                    src("css/a*", sourcemaps = true)
                        .header("\n\n")
                        .command("postcss", *files, "--use", "postcss-import", inFileFolder = true)
                        .single()
                }
                val lines = file.text().lines()
                file.text() shouldNotContain "sourceMappingURL"
                listOf(".part", ".own").map { rule ->
                    val at = file.sourceMap!!.originalOf(lines.indexOfFirst { it.startsWith(rule) }, 0)!!
                    at.source().path() to at.line()
                } shouldBe listOf("$root/css/part.css" to 0, "$root/css/a #1.css" to 2)
                warnings.shouldBeEmpty()
            }
        }
    })
