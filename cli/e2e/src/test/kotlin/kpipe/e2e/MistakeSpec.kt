package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import kpipe.testkit.pipelineTest

class MistakeSpec :
    FunSpec({
        test("warnings name their line, and what the top level read counts for a cached task") {
            pipelineTest(script = null) {
                writeFile("src/a.js", "@v")
                writeFile("VERSION", "1")
                writeFile(
                    "pipeline.kts",
                    """
                    val version = readText("VERSION") + env("SUFFIX")
                    @Task(cache = true) suspend fun stamp() = src("src/*").replace("@v", version).dest("dist")
                    @Task fun slips() = src("src/*")
                        .rename("app.min.js")
                        .forEach { it.withText("") }
                        .concat("app.js")
                    """
                        .trimIndent(),
                )
                run("slips", "stamp") {
                    message("pipeline.kts:4: rename(\"app.min.js\") sets only the extension")
                    message("pipeline.kts:5: forEach drops the changed copy of src/a.js")
                    message("pipeline.kts:6: the flow ends with 1 changed file")
                }
                run("stamp") { message("is up to date") }
                writeFile("VERSION", "2")
                run("stamp")
                compareTransformed("src/*", "dist") { "2null" }
                run("stamp", env = mapOf("SUFFIX" to "b"))
                compareTransformed("src/*", "dist") { "2b" }
            }
        }

        test("a glob in a comment hides no test, and a fixture finds the sources beside its test") {
            pipelineTest(script = null) {
                writeFile("tests/src/a.js", "a")
                writeFile("shared/b.js", "b")
                writeFile("fixtures/p.kts", "@Task suspend fun default() = src(\"{src,shared}/*\").dest(\"build\")")
                val test =
                    """
                    test("copies") {
                        pipelineTest("fixtures/p.kts", listOf("src/*", "shared/*")) {
                            run()
                            listFiles("build/**").size shouldBe 2
                        }
                    }
                    """
                writeFile("tests/a.test.kts", "/* covers src/*.js */$test")
                kpipe("test") {
                    message("the rest of the file is commented out")
                    message("tests/a.test.kts:1:14")
                    exits(3)
                }
                writeFile("tests/a.test.kts", test)
                kpipe("test") {
                    never("warning")
                    message("1 passed")
                }
            }
        }
    })
