package kpipe.examples

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldStartWith
import kpipe.testkit.pipelineTest

class ExamplesSpec : FunSpec({
    test("the site builds") {
        pipelineTest("site/pipeline.kts", listOf("src/**", "layout.html")) {
            writeFile("dist/stale.html", "")
            run("build", "--year", "2030")
            readFile("dist/about.html") shouldContain "© 2030"
            readFile("dist/site.css") shouldStartWith "* {"
            isFound("dist/img/logo.svg.gz")
            isDeleted("dist/stale.html")
        }
    }

    test("two projects share one clean module") {
        pipelineTest("shared-module/app/pipeline.kts", listOf("src/*")) {
            writeFile("dist/stale", "")
            run()
            listFiles("dist/**") shouldBe listOf("dist/app.js")
        }
        pipelineTest("shared-module/manual/pipeline.kts", listOf("pages/*")) {
            writeFile("dist/manual/stale", "")
            run("--release", "2.1")
            compareTransformed("pages/*", "dist/manual") { it.replace("@version", "2.1") }
            isDeleted("dist/manual/stale")
        }
    }
})
