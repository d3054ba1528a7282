package kpipe.web.rev

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import kpipe.codec.Json
import kpipe.file.DestOptions
import kpipe.web.ESBUILD
import kpipe.web.Web
import kpipe.web.scenario
import kpipe.web.src
import kpipe.web.srcWithMaps

class RevSpec :
    FunSpec({
        scenario("rev hashes leaves first, and rewrites whole references") {
            write(
                "s/img/a b.png" to "1",
                "s/img/b.png" to "2",
                "s/css/a.css" to
                    "a { b: url( ../img/a%20b.png?v=1#f ), url('/img/b.png'), url(http://x/img/b.png), url(../img/ab.png) }",
                "s/a.js" to "import './b.js'; f('img/b.png', 'my img/b.png')",
                "s/b.js" to "import \"./a.js\"",
                "s/d/index.html" to
                    "<link href=../css/a.css><img alt='../img/b.png' srcset='../img/b.png 2x, /img/b.png 3x'> ../img/b.png <script>f('/a.js')</script>",
            )
            fun build() = texts("s/**", Web.rev("manifest.json"))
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
            write("s/img/b.png" to "3")
            build().keys intersect first.keys shouldBe setOf(manifest["img/a b.png"], "d/index.html", "manifest.json")
        }

        scenario("rev undoes escapes, and follows a page's base") {
            write(
                "s/i/é b.png" to "1",
                "s/i/a,&(.png" to "2",
                "s/CNAME" to "example.org",
                "s/a.css" to "a { b: url('i/é b.png'), url(i/a,&\\(.png) }",
                "s/a.js" to "f('/i/é b.png')",
                "s/a.json" to """["i\/\u00e9 b.png"]""",
                "s/d/a.html" to
                    """<base href="/"><img src="i/&#233; b.png" srcset="i/a,&amp;(.png 2x,i/&eacute;%20b.png">""",
            )
            texts("s/**", Web.minify(ESBUILD), Web.rev(null))
                .filterKeys { !it.endsWith(".png") }
                .entries
                .associate { it.key.substringAfter('.') to Regex("-\\w{10}\\.png").findAll(it.value).count() } shouldBe
                mapOf("CNAME" to 0, "css" to 2, "js" to 1, "json" to 1, "html" to 3)
        }

        scenario("a fingerprinted script and its map still point at each other") {
            write("src/app.js" to "f()")
            inTask {
                srcWithMaps("src/*").dest("step", DestOptions.defaults().sourcemaps("."))
                src("step/*", Web.rev(null)).dest("dist")
            }
            val (script, map) = tree("dist")
            read("dist/$script") shouldEndWith "sourceMappingURL=$map\n"
            read("dist/$map") shouldContain "\"file\":\"$script\""
        }
    })
