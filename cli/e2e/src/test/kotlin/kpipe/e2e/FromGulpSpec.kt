package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kpipe.testing.Needs
import kpipe.testkit.PipelineTest

class FromGulpSpec :
    FunSpec({
        fun PipelineTest.install() = sh(dir, "ln -s '${Needs.npm("gulp", "gulp-less", "gulp-babel")}' node_modules")

        example("from-gulp", "the gulpfile, the pipeline and the mix of both give the same bytes") {
            install()
            sh(dir, "node node_modules/gulp/bin/gulp.js && mv dist expected")
            listFiles("expected/**").map { it.removePrefix("expected/") } shouldBe
                listOf("about.html", "icons.svg", "index.html", "site.css", "site.js", "site.js.map")
            run { never("warning") }
            sh(dir, "diff -r expected dist && rm -r dist")
            run("-f", "step-by-step.kts")
            sh(dir, "diff -r expected dist")
            writeFile("src/styles/colors.less", "@accent: red;")
            run("-f", "step-by-step.kts") {
                parallel(listOf("'icons' is up to date"), listOf("'scripts' is up to date"))
            }
            readFile("dist/site.css") shouldContain "#cc0000"
        }

        example("from-gulp", "init takes a gulpfile over, and its tasks can be listed and watched") {
            install()
            deleteFile("pipeline.kts")
            kpipe("init") { message("with the tasks of gulpfile.js") }
            readFile("pipeline.kts") shouldContain "gulpTasks(pipeline, \"gulpfile.js\")"
            kpipe("tasks") { message(Regex("styles +Compile the stylesheet")) }
            kpipe("watch", "styles") {
                idle()
                writeFile("src/styles/colors.less", "@accent: red;")
                idle()
                readFile("dist/site.css") shouldContain "#cc0000"
            }
        }
    })
