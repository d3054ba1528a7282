package kpipe.web.tool

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import kpipe.web.ESBUILD
import kpipe.web.Web
import kpipe.web.scenario

class TransformSpec :
    FunSpec({
        scenario("scripts and sheets are lowered, and minify keeps to their target") {
            write("a.tsx" to "let x: T = a ?? <b/>", "b.css" to "a { inset: 0; user-select: none }")
            val made =
                texts("*", Web.transpile(ESBUILD.target("es2015")), Web.transpileCss("safari13"), Web.minify(ESBUILD))
            made.getValue("a.js").also { it shouldContain "React.createElement" } shouldNotContain "??"
            made.getValue("b.css").also { it shouldContain "-webkit-user-select" } shouldContain "top:0"
        }

        scenario("an unknown target is refused") {
            write("a.ts" to "f()")
            failure("a.ts", Web.transpile(ESBUILD.target("es1"))).message shouldContain "Invalid target"
        }
    })
