package kpipe.web.rev

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldEndWith
import java.security.MessageDigest
import java.util.Base64
import kpipe.codec.Json
import kpipe.file.DestOptions
import kpipe.web.ESBUILD
import kpipe.web.RevOptions
import kpipe.web.Site
import kpipe.web.Web
import kpipe.web.scenario
import kpipe.web.src
import kpipe.web.srcWithMaps

private val HASH = Regex("-[0-9a-f]{10}(?=\\.)")

/** Fingerprints the folder `s`, and returns the texts by their paths, with `-H` for each hash. */
private fun Site.rev(options: RevOptions = RevOptions.defaults()): Map<String, String> =
    texts("s/**", Web.rev(options.manifest(null))).entries.associate {
        it.key.replace(HASH, "-H") to it.value.replace(HASH, "-H")
    }

/** Checks that the places marked `-H` in these files are rewritten, and no other byte. */
private fun Site.rewrites(vararg files: Pair<String, String>, options: RevOptions = RevOptions.defaults()) {
    for ((path, text) in files) write("s/" + path.replace("-H", "") to text.replace("-H", ""))
    val made = rev(options)
    for ((path, text) in files) made[path] shouldBe text
}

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

        scenario("markup and styles are parsed, in any letter case") {
            rewrites(
                "p-H.PNG" to "",
                "a-H.CSS" to
                    "@IMPORT 'a-H.CSS'; /* url(no.png) */ a { b: URL(p-H.PNG); c: image-set('p-H.PNG' 1x, \"p-H.PNG\") }",
                "INDEX.HTML" to
                    """
                    <IMG SRC=" p-H.PNG "><img ng-src=p-H.PNG data-o='{"i":"p-H.PNG"}' onmouseover="this.src='p-H.PNG'">
                    <!--[if lt IE 9]><img src="p-H.PNG"><![endif]--><p title="a > b" style="b: url(&quot;p-H.PNG&quot;)">
                    <meta http-equiv=refresh content="0; URL=p-H.PNG"><iframe srcdoc="<img src=&quot;p-H.PNG&quot;>"></iframe>
                    <noscript><img src=p-H.PNG></noscript><template><img src=p-H.PNG></template><a href=p-H.PNG download=p.PNG>
                    <script type="text/template"><img src=p-H.PNG></script><STYLE>a { b: url(p-H.PNG) }</STYLE>
                    <script>x = /'/; e.innerHTML = "<img src=\"p-H.PNG\">"; f(`${'$'}{root}/p-H.PNG`)</script>
                    <svg><style>a { b: url(p-H.PNG) }</style><image xlink:href="p-H.PNG"/></svg>
                    """
                        .replace("\n", "\r\n"),
                "i-H.svg" to
                    """<?xml-stylesheet href="a-H.CSS"?><svg><style><![CDATA[a{b:url(p-H.PNG)}]]></style><a fill="url(i-H.svg#g)"/></svg>""",
                "feed.xml" to
                    "<rss><url>/p-H.PNG</url><a>&lt;img src=\"/p-H.PNG\"></a><b><![CDATA[<img src=/p-H.PNG>]]></b></rss>",
            )
            warnings shouldBe emptyList()
        }

        scenario("server templates keep their names and are rewritten") {
            rewrites(
                "css/a-H.css" to "",
                "v/a.php" to
                    """<?php if (${'$'}a->b) echo '<link href="/css/a-H.css">'; ?><link href="<?= f("x") ?>/css/a-H.css">""",
                "v/a.hbs" to """<link {{#if a}}b{{/if}} href="{{root}}css/a-H.css"><link href="css/a-H.css">""",
                "v/a.html.twig" to """<link href="{{ asset("css/a-H.css") }}">{% include "v/a.hbs" %}""",
                "v/a.jsp" to """<link href="${'$'}{root}/css/a-H.css"><link href="<c:url value='/css/a-H.css'/>">""",
                "v/a.cshtml" to """<link href="~/css/a-H.css">""",
                "v/a.pug" to "link(href='/css/a-H.css')",
                "a.xhtml" to """<html><link href="css/a-H.css"/></html>""",
            )
            warnings shouldBe emptyList()
        }

        scenario("what browsers and crawlers ask for by name keeps it") {
            rewrites(
                "robots.txt" to "",
                "favicon.ico" to "",
                "sitemap.xml" to "",
                "sw.js" to "cache.add('/a-H.js')",
                "offline.js" to "",
                "other.js" to "self.addEventListener('fetch', f)",
                "a-H.js" to "navigator.serviceWorker.register(new URL('offline.js', u)).then(() => f('b-H.js'))",
                "b-H.js" to "",
            )
        }

        scenario("publicPath says where the files are served") {
            val page = """<img src="/blog/p-H.png"><img src="../p-H.png"><a href="https://example.org/blog/p-H.png">"""
            rewrites(
                "p-H.png" to "",
                "d/a.html" to "$page<img src=//cdn.example/blog/p.png>",
                "d/b.html" to """<base href="/blog/"><img src="p-H.png">""",
                options = RevOptions.defaults().publicPath("https://example.org/blog"),
            )
            warnings shouldBe emptyList()
            rev()
            warnings.map { it.substringBefore(", which") } shouldBe
                listOf("s/d/a.html:1 still names p.png", "s/d/b.html:1 still names p.png")
            warnings.first().also { it shouldContain "publicPath" } shouldContain "keep = listOf(\"p.png\")"
        }

        scenario("an old name that is left in any text is a warning") {
            write(
                "s/img/a b.png" to "",
                "s/js/util.js" to "/*! util.js */",
                "s/data.json" to "",
                "s/kept/util.js" to "",
            )
            val left =
                mapOf(
                    "a.md" to "\n![](img/a%20b.png)",
                    "b.js" to "f(folder + 'a b.png')",
                    "c.js" to "require(['util'], f)",
                    "d.js" to "import u from './js/util'",
                    "e.js" to "f('img/' + name + '.png')",
                    "f.html" to "<script data-main='js/util'></script>",
                    "g.css" to "a { b: url(IMG/A%20B.PNG) }",
                )
            val clean = "data.json(); f('util', 'myutil.js', 'util.json', 'util.js.txt', 'kept/util.js', n + '.gif')"
            for ((name, text) in left + ("h.js" to clean)) write("s/$name" to text)
            write("s/i.txt", "café: js/util.js".toByteArray(Charsets.ISO_8859_1))
            rev(RevOptions.defaults().keep(listOf("s/kept/*")))
            warnings.map { it.substringBefore(", which") } shouldBe
                listOf(
                    "s/a.md:2 still names a b.png",
                    "s/b.js:1 still names a b.png",
                    "s/c.js:1 still names util (js/util.js)",
                    "s/d.js:1 still names ./js/util (js/util.js)",
                    "s/e.js:1 still names img/*.png",
                    "s/f.html:1 still names js/util (js/util.js)",
                    "s/g.css:1 still names a b.png",
                    "s/i.txt:1 still names util.js",
                )
        }

        scenario("a page in another encoding keeps its bytes") {
            write("s/p.png" to "")
            for (charset in listOf(Charsets.ISO_8859_1, Charsets.UTF_16)) {
                write("s/a.html", "é<img src=p.png>".toByteArray(charset))
                inTask { src("s/*", Web.rev(null)).dest("dist") }
                file("dist/a.html").readBytes() shouldBe "é<img src=p-e3b0c44298.png>".toByteArray(charset)
            }
        }

        scenario("integrity digests follow the files that change") {
            fun digest(text: String, bits: Int) =
                "sha$bits-" +
                    Base64.getEncoder()
                        .encodeToString(MessageDigest.getInstance("SHA-$bits").digest(text.toByteArray()))
            fun page(sheet: String, script: String) =
                """<link href=a.css integrity="${digest(sheet, 256)} ${digest(sheet, 512)}">""" +
                    """<script type=importmap>{"integrity": {"./a.js": "${digest(script, 384)}"}}</script>"""
            write("s/p.png" to "", "s/a.css" to "a{b:url(p.png)}", "s/a.js" to "f('p.png')")
            write("s/a.html" to page("before minifying", "f('p.png')"))
            texts("s/*", Web.rev(null)).getValue("a.html").replace(HASH, "") shouldBe
                page("a{b:url(p-e3b0c44298.png)}", "f('p-e3b0c44298.png')")
            inTask { srcWithMaps("s/*", Web.rev(null)).toList() }
            warnings.first() shouldContain "has an integrity digest, which will be wrong if dest adds a comment"
        }

        scenario("a map in another folder, or inline, follows the rewritten text") {
            write("src/js/app.js" to "f('/p.png', word)", "src/p.png" to "")
            for (maps in
                listOf(DestOptions.defaults().sourcemaps("maps"), DestOptions.defaults().inlineSourcemaps(true))) {
                val (script, map) =
                    inTask {
                        srcWithMaps("src/**").dest("step", maps)
                        src("step/**", Web.rev(null)).dest("dist")
                        srcWithMaps("dist/js/*.js").toList().single().let { it.text() to it.sourceMap!! }
                    }
                map.originalOf(0, script.indexOf("word"))!!.column() shouldBe 12
                warnings shouldBe emptyList()
                for (folder in listOf("step", "dist")) file(folder).deleteRecursively()
            }
        }

        scenario("a change anywhere in a long cycle renames all of it, and what leads to it") {
            val count = 3000
            for (i in 0 until count) write("s/$i.js" to "import './${(i + 1) % count}.js'")
            write("s/top.js" to "import './0.js'", "s/apart.js" to "")
            val before = texts("s/*", Web.rev(null))
            before.values.filter { it.isNotEmpty() && it.substring(10, it.length - 1) !in before } shouldBe emptyList()
            write("s/1500.js" to "import './1501.js' ")
            (texts("s/*", Web.rev(null)).keys intersect before.keys) shouldBe setOf("apart-e3b0c44298.js")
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
