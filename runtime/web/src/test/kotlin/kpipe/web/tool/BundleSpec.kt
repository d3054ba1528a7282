package kpipe.web.tool

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import kpipe.step.Steps
import kpipe.task.TaskBody
import kpipe.web.ESBUILD
import kpipe.web.Web
import kpipe.web.scenario
import kpipe.web.src

class BundleSpec :
    FunSpec({
        scenario("a bundle's imports are recorded, and its styles come beside it") {
            write(
                "src/main.js" to "import 'dep'; import './lib'; import './a.css'",
                "src/lib.js" to "two()",
                "src/a.css" to "a { top: 0 }",
                "node_modules/dep/index.js" to "one()",
            )
            val build = TaskBody {
                src("src/main.js", Steps.footer("; last()"), Web.bundle(ESBUILD.format("esm")), Web.minify(ESBUILD))
                    .dest("dist")
            }
            cached(body = build)
            cached(body = build) shouldBe false
            for ((path, text) in listOf("node_modules/dep/index.js" to "newer()", "src/lib.ts" to "typed()")) {
                write(path to text)
                cached(body = build)
                read("dist/main.js").also { it shouldContain text } shouldContain "last()"
            }
            read("dist/main.css") shouldBe "a{top:0}\n"
        }

        scenario("an error shows the source file, line and caret") {
            write("a.js" to "import './b'", "b.ts" to "\n'é'; let = ;")
            failure("a.js", Web.bundle(ESBUILD)).message shouldEndWith
                "b.ts:2:12: Unexpected \";\"\n2 | 'é'; let = ;\n  |            ^"
        }

        scenario("what a script imports must be UTF-8") {
            write("a.js" to "import './b'")
            write("b.js", "f('café')".toByteArray(Charsets.ISO_8859_1))
            failure("a.js", Web.bundle(ESBUILD)).message shouldContain "b.js is not valid UTF-8"
        }
    })
