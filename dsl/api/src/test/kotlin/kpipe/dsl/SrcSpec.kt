package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import java.nio.file.Files
import java.nio.file.attribute.FileTime
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.onEach
import kotlinx.coroutines.flow.single
import kotlinx.coroutines.flow.toList

class SrcSpec :
    FunSpec({
        scenario(
            "order is that of the patterns, then of code points, with no duplicates",
            "z/lib.js",
            "a/😀.js",
            "a/\uFF5E.js",
            "a/b/c.js",
            "a/b.js",
        ) {
            paths { src("z/lib.js", "**/*.js") } shouldBe
                listOf("z/lib.js", "a/b.js", "a/b/c.js", "a/\uFF5E.js", "a/😀.js")
        }

        scenario("a later pattern brings an excluded file back", "js/a.js", "js/vendor/keep.js", "js/vendor/x.js") {
            paths { src("js/**", "!js/vendor/**", "js/vendor/keep.js") } shouldBe listOf("js/a.js", "js/vendor/keep.js")
        }

        scenario("the base is the fixed prefix, a literal's parent, or given", "src/a/b.js", "test/c.js") {
            inTask { src("src/**", "test/c.js").relatives() } shouldBe listOf("a/b.js", "c.js")
            inTask { src("{src,test}/**").relatives() } shouldBe listOf("src/a/b.js", "test/c.js")
            inTask { src("src/a/*", base = "src").relatives() } shouldBe listOf("a/b.js")
            inTask { src("SRC/**/B.JS", ignoreCase = true).relatives() } shouldBe listOf("a/b.js")
        }

        scenario("every spelling of a path means the same", "x/a.js", "x/b.js") {
            for (prefix in listOf("", "./", "../project/", "$root/")) {
                paths { src("x/*", "!${prefix}x/b.js") } shouldBe listOf("x/a.js")
            }
        }

        scenario("a pattern that names a file selects it", "[id].js", "i.js") {
            paths { src("[id].js") } shouldBe listOf("[id].js")
            paths { src("*.js", "![id].js") } shouldBe listOf("i.js")
        }

        scenario("a missing literal suggests a near match, and an empty glob warns", "src/a.js") {
            failure { src("src/b.js") }.run { message to help } shouldBe
                ("src/b.js does not exist" to "did you mean src/a.js?")
            failure { src("src") }.help shouldBe "select its files with \"src/**\""
            paths { src("src/b.js", "scr/*.js", allowEmpty = true) }.shouldBeEmpty()
            warnings.shouldBeEmpty()
            paths { src("scr/*.js") }.shouldBeEmpty()
            warnings shouldBe listOf("no files match 'scr/*.js'")
            failure { src("src\\*.js") }.help shouldBe
                "a backslash escapes the next character, so write / between folders"
        }

        scenario("an excluded folder is never opened", "a.js", "node_modules/x/b.js") {
            link("node_modules/dead", "nowhere")
            val longAgo = FileTime.fromMillis(0)
            Files.setAttribute(file("node_modules").toPath(), "lastAccessTime", longAgo)
            paths { src("**/*", "!node_modules") } shouldBe listOf("a.js")
            Files.getAttribute(file("node_modules").toPath(), "lastAccessTime") shouldBe longAgo
            warnings.shouldBeEmpty()
        }

        scenario("links are followed, loops skipped and dead ones reported", "src/a", "other/b") {
            link("src/linked", "../other")
            link("src/up", "..")
            link("other/back", "../src")
            link("src/dead", "nowhere")
            paths { src("src/**") } shouldBe listOf("src/a", "src/linked/b")
            warnings shouldBe listOf("src/dead is a link that leads nowhere, and was left out")
            inTask { src("src/*", followLinks = false).toList().map { it.linkTarget } } shouldBe
                listOf(null, "nowhere", "../other", "..")
        }

        scenario("dot files need dot, and the state folder is never matched", ".env", ".kpipe/x", "d/a") {
            paths { src("**") } shouldBe listOf("d/a")
            paths { src("**", dot = true, directories = true) } shouldBe listOf(".env", "d", "d/a")
        }

        scenario("read and buffer limit how contents come", "a.txt") {
            inTask { src("a.txt", read = false).toList() }.single().run { hasContents() to size } shouldBe (false to 5L)
            inTask {
                src("a.txt", buffer = false).map { file -> file.source().use { it.readUtf8() } }.toList()
            } shouldBe listOf("a.txt")
            failure { src("a.txt", buffer = false).replace("a", "b") }.message shouldBe
                "a.txt comes only as a stream, but is needed whole"
        }

        scenario("a file that cannot be read is named", "a.txt") {
            failure { src("a.txt").onEach { file("a.txt").delete() }.dest("out") }.message shouldBe
                "cannot read a.txt: no such file or directory"
            tree().shouldBeEmpty()
        }

        scenario("a file is a value with a history and attributes", "src/x/a.min.js") {
            val key = attributeKey<Int>("weight")
            val original = inTask { src("src/**").toList() }.single()
            val changed = original.withExtension("mjs").withAttribute(key, 3).withText("new")
            listOf(changed.relative, changed.name, changed.stem, changed.extension) shouldBe
                listOf("x/a.min.mjs", "a.min.mjs", "a.min", "mjs")
            changed.history.map { it.name } shouldBe listOf("a.min.js", "a.min.mjs")
            changed.attributes[key] shouldBe 3
            original.attributes[key] shouldBe null
            original.text() shouldBe "src/x/a.min.js"
        }
    })
