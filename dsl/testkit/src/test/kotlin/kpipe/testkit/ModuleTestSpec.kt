package kpipe.testkit

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.nio.file.Files
import java.nio.file.Path
import kpipe.KpipeException
import kpipe.dsl.dest
import kpipe.dsl.mapText
import kpipe.dsl.src
import kpipe.dsl.task
import kpipe.dsl.transpile

class ModuleTestSpec :
    FunSpec({
        test("each check on files passes and fails") {
            moduleTest {
                pipeline.task("upper") { src("src/*").mapText(String::uppercase).dest("dist") }
                listOf("a", "b").forEach { writeFile("src/$it", it) }
                run("upper")
                isFound("dist/a")
                isDeleted("dist/c")
                compareTransformed("src/*", "dist", String::uppercase)
                snapshot("dist/*")
                writeFile("src/a", "new")
                run("upper")
                touchFile("dist/a")
                isNewer("dist/a")
                isChangedContent("dist/a")
                isUntouched("dist/b")
                dir.resolve("dist/b").toFile().setLastModified(0)
                isOlder("dist/b")
                isSameContent("dist/b")
                fails("nothing matches dist/c") { isFound("dist/c") }
                fails("dist/a should not exist") { isDeleted("dist/a") }
                fails("dist/a is not src/a transformed") { compareTransformed("src/*", "dist") { it } }
                fails("dist/b is not newer") { isNewer("dist/*") }
                fails("dist/a is not older") { isOlder("dist/*") }
                fails("dist/a was written") { isUntouched("dist/a") }
                fails("dist/a differs") { isSameContent("dist/*") }
                fails("dist/b has the same") { isChangedContent("dist/*") }
                fails("nothing matches") { isUntouched("none/*") }
                deleteFile("dist/b")
                fails("no longer exists") { isSameContent("dist/b") }
            }
        }

        test("touchFile and deleteFile take globs, and fail on no match") {
            moduleTest {
                listOf("a.js", "b.js", "[c].css", "d/e.css").forEach { writeFile("src/$it", it) }
                snapshot("src/**")
                touchFile("src/*.js")
                isNewer("src/*.js")
                isUntouched("src/**/*.css")
                fails("cannot touch src/*.ts") { touchFile("src/*.ts") }
                fails("cannot delete src/*.ts") { deleteFile("src/*.ts") }
                deleteFile("src/*.js")
                deleteFile("src/[c].css")
                touchFile("new")
                listFiles("**") shouldBe listOf("new", "src/d/e.css")
            }
        }

        test("an output may keep its path from the project's folder") {
            moduleTest {
                pipeline.task("js") { src("src/**", base = ".").transpile().dest("build") }
                writeFile("src/d/a.ts", "let a: T = 1")
                writeFile("src/b.js", "b();\n")
                run("js")
                compareTranspiled("src/**", "build")
                compareTransformed("src/*.js", "build") { it }
                fails("build/src/b.js is not src/b.js transformed") { compareTransformed("src/*.js", "build") { "" } }
            }
        }

        test("the checks on transpiled files pass and fail") {
            moduleTest {
                pipeline.task("js") {
                    src("src/**", sourcemaps = true).transpile("es2015").dest("dist", sourcemaps = ".")
                }
                writeFile("src/d/a.ts", "let a: T = b ?? c")
                run("js")
                hasSourcemap("src/**", "dist")
                compareTranspiled("src/**", "dist", "es2015")
                fails("is not src/d/a.ts transpiled") { compareTranspiled("src/**", "dist") }
                writeFile("src/d/a.ts", "edited")
                fails("does not restore src/d/a.ts") { hasSourcemap("src/**", "dist") }
                writeFile("src/b.ts", "")
                fails("no source map in dist leads to src/b.ts") { hasSourcemap("src/b.ts", "dist") }
            }
        }

        test("a failed task throws, and the folder goes all the same") {
            lateinit var folder: Path
            shouldThrow<KpipeException> {
                    moduleTest(listOf("pom.xml")) {
                        folder = dir.also { isFound("pom.xml") }
                        pipeline.task("fails") { error("boom") }
                        run("fails")
                    }
                }
                .message shouldContain "boom"
            Files.exists(folder) shouldBe false
        }
    })
