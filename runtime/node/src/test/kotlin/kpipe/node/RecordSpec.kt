package kpipe.node

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain

/** What plugins read and write on the side, in cached tasks. */
class RecordSpec :
    FunSpec({
        for (isWarm in listOf(false, true)) {
            val workers = if (isWarm) "warm workers" else "new workers"

            fun NodeProject.build(glob: String, vararg steps: Step): Boolean {
                if (!isWarm) restart()
                return cached { src(glob, *steps).dest("dist") }
            }

            scenario("$workers: only the files that changed, or whose partials did, run again", "gulp-less") {
                write(
                    "src/a.less" to "@import 'parts/color'; a { color: @color }",
                    "src/b.less" to "b { top: 0 }",
                    "src/c.less" to "@import 'parts/color'; c { color: @color }",
                    "src/parts/color.less" to "@import 'palette'; @color: @main;",
                    "src/parts/palette.less" to "@main: red;",
                )
                fun less() = build("src/*.less", Gulp.perFile("gulp-less"))
                less() shouldBe true
                write("src/parts/unused.less" to "")
                less() shouldBe false
                write("src/b.less" to "b { top: 1px }")
                less()
                ranFor shouldBe "src/b.less"
                write("src/parts/palette.less" to "@main: blue;")
                less()
                ranFor shouldBe "src/a.less, src/c.less"
                read("dist/c.css") shouldContain "blue"
                file("dist").deleteRecursively()
                less() shouldBe false
                tree("dist") shouldBe listOf("a.css", "b.css", "c.css")
            }

            for ((mode, step) in MODES) {
                scenario("$workers, $mode: what a plugin reads once and keeps counts for every file that uses it") {
                    write("src/a.txt" to "include 'part'", "src/b.txt" to "include 'part'", "src/c.txt" to "plain")
                    write("part.txt" to "p1", "banner.txt" to "b1")
                    plugin(
                        "p.js",
                        "put(once('banner.txt') + (text.includes('part') ? once('part.txt') : '') + require('./lib'))",
                        "const kept = {}, once = (name) => kept[name] ??= String(fs.readFileSync(name));",
                    )
                    write("lib.js" to "module.exports = 'l1'")
                    fun outputs() = build("src/*", step("./p.js")).let { tree("dist").map { read("dist/$it") } }
                    outputs() shouldBe listOf("b1p1l1", "b1p1l1", "b1l1")
                    write("part.txt" to "p2")
                    outputs() shouldBe listOf("b1p2l1", "b1p2l1", "b1l1")
                    write("banner.txt" to "b2")
                    outputs() shouldBe listOf("b2p2l1", "b2p2l1", "b2l1")
                    write("lib.js" to "module.exports = 'l2'")
                    outputs() shouldBe listOf("b2p2l2", "b2p2l2", "b2l2")
                    build("src/*", step("./p.js")) shouldBe false
                }
            }

            scenario("$workers: a configuration that appears counts", "gulp-postcss", "autoprefixer") {
                write("src/a.css" to "a { user-select: none }", "src/b.css" to "b { user-select: none }")
                write("package.json" to """{ "browserslist": "chrome 120" }""")
                fun prefix() = build("src/*.css", Gulp.perFile("gulp-postcss", js("[require('autoprefixer')()]")))
                prefix()
                read("dist/b.css") shouldBe "b { user-select: none }"
                write("src/.browserslistrc" to "ie 11")
                prefix()
                read("dist/b.css") shouldContain "-ms-user-select"
            }
        }

        for ((mode, step) in MODES) {
            scenario("$mode: an edited partial that the plugin reads again leaves the worker warm") {
                write("src/a.txt" to "include 'part'", "part.txt" to "one")
                plugin("p.js", "put(process.pid + ' ' + fs.readFileSync('part.txt'))")
                val (pid) = texts("src/*", step("./p.js")).getValue("a.txt").split(' ')
                write("part.txt" to "two")
                texts("src/*", step("./p.js")) shouldBe mapOf("a.txt" to "$pid two")
            }

            scenario("$mode: a file that a plugin writes is an output") {
                write("src/a" to "1")
                plugin("p.js", "fs.mkdirSync('side', { recursive: true }); fs.writeFileSync('side/' + file.stem, text)")
                fun build() = cached { src("src/*", step("./p.js")).dest("dist") }
                build()
                file("side/a").delete()
                build() shouldBe false
                read("side/a") shouldBe "1"
                file("src/a").renameTo(file("src/b"))
                build()
                tree("side") shouldBe listOf("b")
            }

            scenario("$mode: a file's time counts only if a plugin looks at it") {
                write("src/a" to "")
                plugin("p.js", "")
                fun afterTouch(): Boolean {
                    cached { src("src/*", step("./p.js")).dest("dist") }
                    file("src/a").setLastModified(file("src/a").lastModified() - 60_000)
                    return cached { src("src/*", step("./p.js")).dest("dist") }
                }
                afterTouch() shouldBe false
                plugin("p.js", "put(+file.stat.mtime)")
                afterTouch() shouldBe true
                read("dist/a") shouldBe "${file("src/a").lastModified()}"
            }
        }

        for ((mode, step) in
            listOf(
                "whole flow" to Gulp.plugin("gulp-newer", "dist"),
                "per file" to Gulp.perFile("gulp-newer", "dist"),
            )) {
            scenario("$mode: the outputs of files that gulp-newer leaves out stay, with one warning", "gulp-newer") {
                write("src/a" to "1", "src/b" to "2")
                fun build() = cached { src("src/*", step).dest("dist") }
                build()
                warnings.single() shouldContain "gulp-newer leaves files out"
                write("src/b" to "3")
                file("src/b").setLastModified(System.currentTimeMillis() + 2000)
                build()
                tree("dist").map { read("dist/$it") } shouldBe listOf("1", "3")
            }
        }

        scenario("an edit does not run a file whose name only starts alike") {
            write("src/a.css" to "1", "src/a.rtl.css" to "2")
            plugin("p.js", "fs.statSync(file.path)")
            fun build() = cached { src("src/*", Gulp.perFile("./p.js")).dest("dist") }
            build()
            write("src/a.css" to "edited")
            build()
            ranFor shouldBe "src/a.css"
        }

        scenario("per-file steps are cached on both sides of one that takes the whole flow", "gulp-rename") {
            write("src/a" to "1", "src/b" to "2", "src/c" to "3")
            plugin(
                "p.js",
                "put(text + '+'); if (file.stem === 'c') this.push(Object.assign(file.clone(), { stem: 'd' }))",
            )
            val steps = arrayOf(Gulp.perFile("./p.js"), Gulp.plugin("gulp-rename", mapOf("suffix" to "x")))
            fun build() = cached { src("src/*", *steps, Gulp.perFile("./p.js")).dest("dist") }
            build()
            write("src/b" to "9")
            restart()
            build()
            withClue(events) { ranFor shouldBe "src/b" }
            tree("dist").map { it + read("dist/$it") } shouldBe listOf("ax1++", "bx9++", "cx3++", "dx3++")
        }
    })
