package kpipe.web.tool

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import kpipe.KpipeException
import kpipe.file.DestOptions
import kpipe.step.Steps
import kpipe.task.TaskBody
import kpipe.web.ESBUILD
import kpipe.web.Web
import kpipe.web.scenario
import kpipe.web.src
import kpipe.web.srcWithMaps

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

        scenario("a path on the site stays as it is in a sheet") {
            write("a.css" to "@import '/b.css'; a { b: url(/img/x.png), url(//cdn/y.png), url(z.png) }", "z.png" to "z")
            texts("a.css", Web.bundle(ESBUILD), Web.minify(ESBUILD)).values.single() shouldBe
                "@import\"/b.css\";a{b:url(/img/x.png),url(//cdn/y.png),url(data:image/png,z)}\n"
        }

        scenario("split entry points share one instance of a module, and its edits are noticed") {
            write(
                "src/a.ts" to "import { next } from '../lib/count'; import './a.css'; console.log(next() as number)",
                "src/sub/b.js" to
                    "import { next } from '../../lib/count'; console.log(next(), (await import('../../lib/late')).x)",
                "src/a.css" to "a { top: 0 }",
                "src/note.txt" to "passes",
                "lib/late.js" to "export const x = 'late'",
                "package.json" to """{"type": "module"}""",
            )
            val split = Web.bundle(ESBUILD.format("esm").splitting(true))
            val build = TaskBody {
                srcWithMaps("src/**/*.{ts,js,txt}", Steps.footer("\nconsole.log('end')"), split)
                    .dest("dist", DestOptions.defaults().sourcemaps("."))
            }
            for (start in listOf(1, 5)) {
                write("lib/count.js" to "let n = $start; export const next = () => n++")
                cached(body = build) shouldBe true
                node("-e", "import('./dist/a.js').then(() => import('./dist/sub/b.js'))") shouldBe
                    "$start\nend\n${start + 1} late\nend"
            }
            cached(body = build) shouldBe false
            tree("dist").filterNot { it.endsWith(".map") }.map { it.replace(Regex("-\\w{8}"), "") } shouldBe
                listOf("a.css", "a.js", "chunks/chunk.js", "chunks/late.js", "note.txt", "sub/b.js")
            read("dist/sub/b.js.map") shouldContain "\"../../src/sub/b.js\""
            shouldThrow<KpipeException> { Web.bundle(ESBUILD.format("iife").splitting(true)) }.help shouldContain "esm"
        }

        scenario("an entry point that is not on the disk imports from its source's folder") {
            write("src/a.ts" to "import { b } from './b'; console.log(b as number)", "src/b.js" to "export const b = 7")
            inTask { src("src/a.ts", Web.transpile(ESBUILD), Web.bundle(ESBUILD.format("iife"))).dest("dist") }
            node("dist/a.js") shouldBe "7"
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
