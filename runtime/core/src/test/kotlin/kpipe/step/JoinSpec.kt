package kpipe.step

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import kpipe.file.PipeFile
import kpipe.flow.Context
import kpipe.flow.FilePipe
import kpipe.flow.Stage

private fun through(step: Stage<PipeFile, PipeFile>, extension: String, vararg texts: String): String =
    FilePipe.files(texts.mapIndexed { i, text -> Context.current().newFile("$i.$extension", text) })
        .pipe(step)
        .toList()
        .single()
        .text()

private fun concat(extension: String, vararg texts: String, separator: String = "\n") =
    through(Steps.concat("all.$extension", separator), extension, *texts)

class JoinSpec :
    FunSpec({
        test("a semicolon goes where the next script would continue the last") {
            for (end in listOf("f()", "x = function () {}", "x = {}", "x = a // note\n", "x = /;/", "x++", "x = `;`")) {
                for (start in listOf("(g)()", "[a] = b", "/* c */ `t`", "+a", "/r/.test(a)")) concat(
                    "js",
                    end,
                    start,
                ) shouldBe "$end\n;$start"
            }
            concat("js", "f()", "// only a comment", "", "(g)()") shouldBe "f()\n// only a comment\n\n;(g)()"
            concat("js", "x = 1", "y = 2 // note", "z()", separator = "") shouldBe "x = 1;y = 2 // note\nz()"
            concat("js", "f() // note", "(g)()", separator = ";") shouldBe "f() // note\n;(g)()"
        }

        test("scripts that were joined rightly keep their bytes") {
            val parts =
                listOf(
                    listOf("f();", "(g)()"),
                    listOf("f()", "g()"),
                    listOf("f()", "++a"),
                    listOf("function f() {}", "(g)()"),
                    listOf("if (a) { f() }", "[a] = b"),
                    listOf("(function () {", "(g)();", "})()"),
                    listOf("x = [", "[1],", "[2]", "]"),
                )
            for (each in parts) concat("js", *each.toTypedArray()) shouldBe each.joinToString("\n")
            concat("js", "f()", "(g)()", separator = ";\n") shouldBe "f();\n(g)()"
            concat("txt", "f()", "(g)()") shouldBe "f()\n(g)()"
        }

        test("what is true only of a part leaves the whole") {
            val linked = "f();\n//# debugId=1\n//# sourceMappingURL=f.js.map\n"
            concat("js", linked, "#!/bin/node\n$linked") shouldBe "f();\n\n///bin/node\nf();\n"
            concat("js", linked) shouldBe linked
            concat("css", "a{}/*# sourceMappingURL=a.css.map */", "b{}") shouldBe "a{}\nb{}"
            through(Steps.header("/* top */\n"), "js", linked) shouldBe "/* top */\nf();\n"
        }

        test("the statements that must open a sheet move to the top") {
            concat(
                "css",
                "/*! a */\n@import 'a';\na{}",
                "@charset \"UTF-8\";\n@IMPORT url(b;c) print;\nb{}",
                "@import 'c'",
            ) shouldBe "@charset \"UTF-8\";\n/*! a */\n@import 'a';\n@IMPORT url(b;c) print;\n@import 'c';\na{}\nb{}\n"
            concat(
                "css",
                "@charset \"UTF-8\";\na{}",
                "@charset \"UTF-8\";\n@layer x;\n@import 'b' layer(x);b{}",
            ) shouldBe "@charset \"UTF-8\";\n@layer x;\n@import 'b' layer(x);\na{}\nb{}"
            val right =
                listOf("@charset \"UTF-8\"; @import 'a';", "/* b */ @import 'b'; b{content:'@import'}", "@layer x; c{}")
            concat("css", *right.toTypedArray()) shouldBe right.joinToString("\n")
        }

        test("a header and a footer keep a script or sheet valid") {
            through(Steps.header("/*! top */\n"), "css", "@charset \"UTF-8\";\n@import 'a';") shouldBe
                "@charset \"UTF-8\";\n/*! top */\n@import 'a';"
            through(Steps.header("a{}"), "css", "@import 'a';\nb{}") shouldBe "@import 'a';\na{}b{}"
            through(Steps.header("// top"), "js", "#!/bin/node\nf()") shouldBe "#!/bin/node\n// top\nf()"
            through(Steps.header("var v = 1\n"), "js", "(f)()") shouldBe "var v = 1\n;(f)()"
            through(Steps.header("define("), "js", "[1]") shouldBe "define([1]"
            through(Steps.footer("})()"), "js", "f() // note") shouldBe "f() // note\n})()"
            through(Steps.header("<!-- top -->"), "svg", "<?xml version='1.0'?><svg/>") shouldBe
                "<?xml version='1.0'?><!-- top --><svg/>"
        }
    })
