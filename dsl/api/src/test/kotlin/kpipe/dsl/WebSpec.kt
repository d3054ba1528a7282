package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import io.kotest.matchers.string.shouldNotContain
import io.kotest.matchers.string.shouldStartWith
import java.awt.image.BufferedImage
import java.io.ByteArrayOutputStream
import java.net.Socket
import javax.imageio.ImageIO
import kotlinx.coroutines.flow.toList
import kpipe.Json
import kpipe.web.DevServer

class WebSpec :
    FunSpec({
        fun Sandbox.writeAll(vararg files: Pair<String, String>) = files.forEach { write(it.first, it.second) }

        scenario("editing a partial rebuilds just the sheets that use it, as does a file that takes its place") {
            writeAll("src/a.scss" to "@use 'p';", "src/b.sass" to "b\n  top: 0", "lib/_p.scss" to "p { top: 1px }")
            val build: suspend () -> Any? = { src("src/*").sass("compressed", listOf("lib")).dest("dist") }
            Thread.sleep(20) // A file that is as new as the run may have changed under the tool.
            cached(body = build)
            for ((partial, top) in listOf("lib/_p.scss" to 2, "src/_p.scss" to 3)) {
                write(partial, "p { top: ${top}px }")
                Thread.sleep(20)
                cached(body = build)
                explanations.last().also { it shouldContain "src/a.scss" } shouldNotContain "b.sass"
                read("dist/a.css") shouldBe "p{top:${top}px}\n"
            }
            tree("dist") shouldBe listOf("a.css", "b.css")
        }

        scenario("a bundle's imports are recorded, and its styles come beside it") {
            writeAll(
                "src/main.js" to "import 'dep'; import './lib'; import './a.css'",
                "src/lib.js" to "two()",
                "src/a.css" to "a { top: 0 }",
                "node_modules/dep/index.js" to "one()",
            )
            val build: suspend () -> Any? = {
                src("src/main.js").footer("; last()").bundle("esm").minify().dest("dist")
            }
            Thread.sleep(20)
            cached(body = build)
            cached(body = build) shouldBe "up to date"
            for ((path, text) in listOf("node_modules/dep/index.js" to "newer()", "src/lib.ts" to "typed()")) {
                write(path, text)
                Thread.sleep(20)
                cached(body = build)
                read("dist/main.js").also { it shouldContain text } shouldContain "last()"
            }
            read("dist/main.css") shouldBe "a{top:0}\n"
        }

        scenario("scripts and sheets are lowered, and minify keeps to their target") {
            writeAll("a.tsx" to "let x: T = a ?? <b/>", "b.css" to "a { inset: 0; user-select: none }")
            val (script, sheet) = inTask { src("*").transpile("es2015").transpileCss("safari13").minify().toList() }
            script.name shouldBe "a.js"
            script.text().also { it shouldContain "React.createElement" } shouldNotContain "??"
            sheet.text().also { it shouldContain "-webkit-user-select" } shouldContain "top:0"
        }

        scenario("errors show the source file, line and caret") {
            writeAll(
                "a.scss" to "@use 'p';",
                "_p.scss" to "\na { b: \$none }",
                "a.js" to "import './b'",
                "b.ts" to "\n'é'; let = ;",
            )
            failure { src("a.scss").sass().drain() }.message shouldBe
                "a.scss: _p.scss:2:8: Undefined variable.\n2 | a { b: \$none }\n  |        ^"
            failure { src("a.js").bundle().drain() }.message shouldEndWith
                "b.ts:2:12: Unexpected \";\"\n2 | 'é'; let = ;\n  |            ^"
            failure { src("b.ts").transpile("es1").drain() }.message shouldContain "Invalid target"
        }

        scenario("rev hashes leaves first, and rewrites whole references") {
            writeAll(
                "s/img/a b.png" to "1",
                "s/img/b.png" to "2",
                "s/css/a.css" to
                    "a { b: url( ../img/a%20b.png?v=1#f ), url('/img/b.png'), url(http://x/img/b.png), url(../img/ab.png) }",
                "s/a.js" to "import './b.js'; f('img/b.png', 'my img/b.png')",
                "s/b.js" to "import \"./a.js\"",
                "s/d/index.html" to
                    "<link href=../css/a.css><img alt='../img/b.png' srcset='../img/b.png 2x, /img/b.png 3x'> ../img/b.png <script>f('/a.js')</script>",
            )
            fun build() = inTask {
                src("s/**").rev().toList().associate { it.relative to it.contents().array().decodeToString() }
            }
            val first = build()
            fun plain(start: String) =
                first.entries.single { it.key.startsWith(start) }.value.replace(Regex("-[0-9a-f]{10}"), "-H")
            plain("css/") shouldBe
                "a { b: url( ../img/a%20b-H.png?v=1#f ), url('/img/b-H.png'), url(http://x/img/b.png), url(../img/ab.png) }"
            plain("a-") shouldBe "import './b-H.js'; f('img/b-H.png', 'my img/b.png')"
            plain("d/index.html") shouldBe
                "<link href=../css/a-H.css><img alt='../img/b.png' srcset='../img/b-H.png 2x, /img/b-H.png 3x'> ../img/b.png <script>f('/a-H.js')</script>"
            val manifest = Json.parse(first.getValue("manifest.json")) as Map<*, *>
            manifest.keys.toList() shouldBe listOf("a.js", "b.js", "css/a.css", "img/a b.png", "img/b.png")
            first.keys shouldContainAll manifest.values
            first.getValue(manifest["b.js"] as String) shouldContain manifest["a.js"] as String
            write("s/img/b.png", "3")
            build().keys intersect first.keys shouldBe setOf(manifest["img/a b.png"], "d/index.html", "manifest.json")
        }

        scenario("rev undoes escapes, and follows a page's base", "s/i/é b.png", "s/i/a,&(.png", "s/CNAME") {
            writeAll(
                "s/a.css" to "a { b: url('i/é b.png'), url(i/a,&\\(.png) }",
                "s/a.js" to "f('/i/é b.png')",
                "s/a.json" to """["i\/\u00e9 b.png"]""",
                "s/d/a.html" to
                    """<base href="/"><img src="i/&#233; b.png" srcset="i/a,&amp;(.png 2x,i/&eacute;%20b.png">""",
            )
            val files = inTask { src("s/**").minify().rev(null).toList() }
            files
                .filter { it.isText }
                .associate { it.extension to Regex("-\\w{10}\\.png").findAll(it.text()).count() } shouldBe
                mapOf("" to 0, "css" to 2, "js" to 1, "json" to 1, "html" to 3)
            files.first().name shouldBe "CNAME"
        }

        scenario("what a tool imports must be UTF-8") {
            writeAll("a.js" to "import './b'", "a.scss" to "@use 'p';")
            write("b.js", "f('café')".toByteArray(Charsets.ISO_8859_1))
            write("_p.scss", "a { b: c }".toByteArray(Charsets.UTF_16))
            failure { src("a.js").bundle().drain() }.message shouldContain "b.js is not valid UTF-8"
            failure { src("a.scss").sass().drain() }.message shouldContain "_p.scss is not valid UTF-8"
        }

        scenario("a fingerprinted script and its map still point at each other", "src/app.js") {
            inTask {
                src("src/*", sourcemaps = true)
                    .dest("step", sourcemaps = ".")
                    .let { src("step/*") }
                    .rev(null)
                    .dest("dist")
            }
            val (script, map) = tree("dist")
            read("dist/$script") shouldEndWith "sourceMappingURL=$map\n"
            read("dist/$map") shouldContain "\"file\":\"$script\""
        }

        scenario("pages get front matter, tables and an escaping layout, however they were saved") {
            writeAll(
                "l/page.html" to
                    "{% extends 'base.html' %}{% block b %}{{ title }} {{ tags[1] }} {{ site }} {{ root }}\n{{ content }}{% endblock %}",
                "l/base.html" to "[{% block b %}{% endblock %}]",
            )
            val page = "---\ntitle: <é>\ntags: [a, b]\n---\n|h|\n|-|\n|c|"
            val build: suspend () -> Any? = {
                src("src/**").frontMatter().markdown().template("l/page.html", mapOf("site" to "A&B")).dest("dist")
            }
            for (saved in
                listOf(
                    page.toByteArray(),
                    BOM + page.replace("\n", "\r\n").toByteArray(),
                    page.toByteArray(Charsets.UTF_16),
                )) {
                write("src/d/a.md", saved)
                cached(body = build)
                read("dist/d/a.html") shouldStartWith "[&lt;é&gt; b A&amp;B ../\n<table>"
            }
            write("l/base.html", "new")
            cached(body = build)
            read("dist/d/a.html") shouldBe "new"
            write("l/base.html", "\n{{ titel }}")
            failure(build).message shouldContain "titel"
            write("src/d/a.md", "---\na: b\n c: d\n---\n")
            failure(build).message shouldStartWith "src/d/a.md:3:3: "
        }

        scenario("resize shrinks, never enlarges, and honours orientation") {
            fun image(format: String) =
                ByteArrayOutputStream()
                    .also { ImageIO.write(BufferedImage(80, 40, BufferedImage.TYPE_INT_RGB), format, it) }
                    .toByteArray()
            val turned =
                bytes(0xFF, 0xE1, 0, 34) +
                    "Exif".toByteArray() +
                    bytes(0, 0, 0x4D, 0x4D, 0, 42, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, 6, 0, 0, 0, 0, 0, 0)
            write("a.png", image("png"))
            write("b.jpg", image("jpg").let { it.copyOf(20) + turned + it.drop(20) })
            fun sizes(width: Int) = inTask {
                src("*").resize(width).toList()
            }
                .map { ImageIO.read(it.bytes().inputStream()).let { "${it.width}x${it.height}" } }
            sizes(20) shouldBe listOf("20x10", "20x40")
            sizes(500).first() shouldBe "80x40"
        }

        scenario(
            "the server gives its folder and nothing else",
            "dist/d/index.html",
            "dist/a.mjs",
            "dist/.env",
            "secret",
        ) {
            link("dist/out", "../secret")
            pipeline.use {
                lateinit var server: DevServer
                pipeline.run(pipeline.task("serve") { server = serve("dist", 0) }, options())
                fun get(path: String, host: String = "localhost") =
                    Socket("127.0.0.1", server.port).use {
                        it.getOutputStream()
                            .write("GET $path HTTP/1.1\r\nHost: $host\r\nConnection: close\r\n\r\n".toByteArray())
                        it.getInputStream().readBytes().decodeToString()
                    }
                get("/a.mjs?x") shouldContain "text/javascript"
                get("/d") shouldContain "Location: ./d/"
                get("/d/") shouldEndWith "dist/d/index.html<script src=\"/__kpipe/reload.js\"></script>"
                for (path in listOf("/../secret", "/%2e%2e/secret", "/out", "/.env", "/a%00")) get(path) shouldStartWith
                    "HTTP/1.1 404"
                for (host in listOf("evil.example", "localhost.evil.example:80")) get("/a.mjs", host) shouldStartWith
                    "HTTP/1.1 403"
                failure { serve("dist", server.port) }.message shouldContain "address already in use"
            }
        }
    })
