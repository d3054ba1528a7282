package kpipe.glob

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.types.shouldBeInstanceOf
import kotlin.random.Random
import kpipe.KpipeException

class GlobSpec :
    FunSpec({
        fun matches(pattern: String, path: String, dot: Boolean = false, root: String = "/root") =
            GlobList.onDisk(listOf(pattern), root, dot, false) { false }.matches(SlashPath.resolve(root, path), false)

        fun onFlow(path: String, vararg patterns: String) =
            GlobList.onFlow(patterns.toList(), "/root", false, false).matches(SlashPath.resolve("/root", path), false)

        test("escapes, classes, ranges and unclosed openers") {
            val matching =
                listOf(
                    "a\\*b" to "a*b",
                    "\\{a,b\\}" to "{a,b}",
                    "[]a]" to "]",
                    "[!a-c]" to "d",
                    "[*]" to "*",
                    "a[" to "a[",
                    "{a}" to "{a}",
                    "@(a" to "@(a",
                    "f{01..10}" to "f07",
                    "{c..a}" to "b",
                    "{1..9..4}" to "5",
                    "?" to "😀",
                    "a|b" to "a|b",
                    "{a/b,c}/d" to "a/b/d",
                )
            for ((pattern, path) in matching) withClue(pattern) { matches(pattern, path) shouldBe true }
            for ((pattern, path) in
                listOf(
                    "a\\*b" to "axb",
                    "f{01..10}" to "f7",
                    "{1..9..4}" to "3",
                    "!(a)*" to "a",
                    "a/**" to "a",
                )) {
                withClue(pattern) { matches(pattern, path) shouldBe false }
            }
        }

        test("the root is never a pattern, however it is spelled") {
            for (pattern in listOf("*.js", "./*.js", "../[x]{a,b}/*.js", "/r/[x]{a,b}/*.js")) {
                withClue(pattern) { matches(pattern, "a.js", root = "/r/[x]{a,b}") shouldBe true }
            }
        }

        test("on a flow, a pattern without a slash is matched against the name") {
            onFlow("src/.cache/a.js", "*.js") shouldBe true
            onFlow("src/views/a.html", "views/*.html") shouldBe false
            onFlow("../other/a.js", "**/*.js") shouldBe true
            onFlow("src/[id].js", "[id].js") shouldBe true
        }

        test("the last pattern wins, and exclusions alone start from everything") {
            onFlow("a.css", "!*.js") shouldBe true
            onFlow("vendor/x/a.js", "**", "!vendor") shouldBe false
            onFlow("vendor/keep.js", "**", "!vendor", "vendor/keep.js") shouldBe true
            onFlow("b.js", "!(a).js") shouldBe true
        }

        test("patterns past a limit are refused") {
            val refused =
                mapOf(
                    "a".repeat(4097) to "longer than 4096",
                    "{a,".repeat(17) + "}".repeat(17) to "more than 16 levels",
                    "@(".repeat(17) + ")".repeat(17) to "more than 16 levels",
                    "{a,b}".repeat(14) to "more than 10000 patterns",
                    "{1..99999999999999999999}" to "more than 10000 patterns",
                    "{1..9999}" + "x".repeat(200) to "more than 1000000 characters",
                    "?(a)".repeat(65) to "more than 64 groups",
                    "*/../a" to "'..' after a wildcard",
                )
            for ((pattern, words) in refused) {
                shouldThrow<KpipeException> { matches(pattern, "a") }.message shouldContain words
            }
        }

        test("patterns that make a backtracking matcher run for ages just answer") {
            val name = "a".repeat(200)
            matches("*a".repeat(100) + "b", name) shouldBe false
            matches("+(".repeat(16) + "a|aa" + ")".repeat(16) + "b", name) shouldBe false
            matches("!(b)".repeat(60) + "c", name) shouldBe false
            matches("**/a/".repeat(50) + "b", "a/".repeat(100) + "c") shouldBe false
        }

        test("any text is a pattern or a clear error") {
            val random = Random(1)
            repeat(20_000) {
                val pattern = String(CharArray(random.nextInt(1, 12)) { "ab./*?[]!^-{},@+()|\\:1".random(random) })
                val failure = runCatching { matches(pattern, "a/b.a") to onFlow("a/b.a", pattern) }.exceptionOrNull()
                if (failure != null) withClue(pattern) { failure.shouldBeInstanceOf<KpipeException>() }
            }
        }
    })
