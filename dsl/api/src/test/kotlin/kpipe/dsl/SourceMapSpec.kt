package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.toList
import kpipe.testing.Needs

/** Where Node's own reader of source maps says that the first occurrence of a word comes from. */
fun Sandbox.originOf(word: String, output: String): String {
    write(
        "reader.cjs",
        """
        const fs = require('fs'), path = require('path'), [file, word] = process.argv.slice(2);
        const text = fs.readFileSync(file, 'utf8'), url = text.match(/sourceMappingURL=(\S+)/)[1], inline = url.startsWith('data:');
        const mapFile = inline ? file : path.join(path.dirname(file), decodeURIComponent(url));
        const map = JSON.parse(inline ? Buffer.from(url.split(',')[1], 'base64') : fs.readFileSync(mapFile));
        const before = text.slice(0, text.indexOf(word)).split('\n');
        const at = new (require('module').SourceMap)(map).findEntry(before.length - 1, before.at(-1).length);
        const source = path.join(path.dirname(mapFile), at.originalSource), original = fs.readFileSync(source, 'utf8');
        if (map.sourcesContent[map.sources.indexOf(at.originalSource)] !== original) throw 'not the contents of ' + source;
        console.log(source + ' ' + original.split('\n')[at.originalLine].slice(at.originalColumn).match(/[\w.#-]*/)[0]);
        """
            .trimIndent(),
    )
    return sh("node reader.cjs '$output' '$word'").trim()
}

class SourceMapSpec :
    FunSpec({
        fun withNode(name: String, body: Sandbox.() -> Unit) =
            test(name) {
                Needs.tool("node")
                sandbox().body()
            }

        withNode("maps compose through the text steps") {
            write("src/a.js", "one(OLD, two) // no newline")
            write("src/b.js", "")
            write("src/x/y/c.js", "\r\n  \"😀\"; three(OLD)(four)\r\n")
            inTask {
                src("src/**", sourcemaps = true)
                    .replace("OLD", "much\nlonger")
                    .header("/* top */ ")
                    .concat("all.js")
                    .footer("end")
                    .rename(dir = "my js")
                    .dest("dist", sourcemaps = "maps")
            }
            tree("dist") shouldBe listOf("maps/my js/all.js.map", "my js/all.js")
            listOf("one", "much", "two", "three", "four").map { originOf(it, "dist/my js/all.js") } shouldBe
                listOf("src/a.js one", "src/a.js OLD", "src/a.js two", "src/x/y/c.js three", "src/x/y/c.js four")
        }

        withNode("maps compose through the tools, and are loaded again") {
            write("src/main.ts", "import { lib } from './d é/lib'\n\nconst n: number = 1\nwindow.first(lib, n)\n")
            write("src/d é/lib.ts", "type T = 1\nexport const lib = window.second()\n")
            write("src/a.scss", "@use 'p';\n\n.outer { .inner { top: 0 } }")
            write("src/_p.scss", "\n\n.part { left: 0 }")
            inTask {
                src("src/main.ts", sourcemaps = true)
                    .header("// moved\n")
                    .bundle()
                    .dest("step", inlineSourcemaps = true)
                src("src/*.scss", sourcemaps = true).header("// moved\n").sass().dest("step", sourcemaps = ".")
                src("step/*.{js,css}", sourcemaps = true)
                    .transpile("es2015")
                    .minify()
                    .rev(null)
                    .rename { it.replace(Regex("-\\w+"), "") }
                    .dest("dist", sourcemaps = ".")
            }
            listOf("first", "second").map { originOf(it, "dist/main.js") } shouldBe
                listOf("src/main.ts first", "src/d é/lib.ts second")
            listOf(".part", "top").map { originOf(it, "dist/a.css") } shouldBe
                listOf("src/_p.scss .part", "src/a.scss top")
        }

        scenario("a step that cannot map its change drops the map with a warning", "a.js") {
            inTask { src("a.js", sourcemaps = true).mapText { "$it;" }.dest("one", sourcemaps = ".") }
            inTask { src("a.js", sourcemaps = true).map { it.withText("") }.dest("two", sourcemaps = ".") }
            tree("one") + tree("two") shouldBe listOf("a.js", "a.js")
            warnings shouldBe
                listOf(
                    "a.js lost its source map, since mapText changed its text",
                    "a.js lost its source map in a step that changed its text",
                )
        }

        scenario("a missing or damaged map is a warning, and no map reads a hidden file", ".env") {
            write("a.js", "a\n//# sourceMappingURL=none.map\n")
            write("b.css", "b\n/*# sourceMappingURL=b.map */")
            write("b.map", """{"version":3,"sources":["b"],"mappings":"ACAA"}""")
            write(
                "c.js",
                "c\n//# sourceMappingURL=data:application/json,${kpipe.codec.Urls.encode("""{"version":3,"sources":[".env"],"mappings":"AAAA"}""")}",
            )
            inTask {
                src("*.{js,css}", sourcemaps = true).toList().map { it.sourceMap!!.sources.single().text() }
            } shouldBe listOf("a\n", "b\n", null)
            warnings.sorted().map { it.substringAfter(": ") } shouldBe
                listOf("none.map does not exist", "its mappings are damaged at offset 4")
        }
    })
