package kpipe.host.source

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe

class HeaderSpec :
    FunSpec({
        fun read(text: String) =
            Header.read(ScriptFile("/a.kts", "a.kts", text)).map { "${it.name()} ${it.values()} ${it.named()}" }

        test("annotations may be grouped, qualified and commented") {
            read(
                "#!/bin/kpipe\n// @file:Import(\"no\")\n@file:[Import(\"a\", /* /* */ */ \"b\",) kpipe.dsl.DependsOn(\"c\")];"
            ) shouldBe listOf("Import [a, b] null", "DependsOn [c] null")
            read("@file:Import(from = \"m\", path = \"a\") @file : Repository(\"r\", id = \"i\")") shouldBe
                listOf("Import [a] m", "Repository [r] i")
        }

        test("the header ends at the first statement") {
            read("val a = 1\n@file:Import(\"a\")").shouldBeEmpty()
        }

        test("other annotations are skipped, whatever their arguments hold") {
            val others =
                listOf("Other", "Other(f(1), /* ) */ \")\\\"\")", "Other(')', '\"', '\\'')", "Other(\"\"\"a\"\\\"\"\")")
            for (other in others) {
                withClue(other) { read("@file:$other\n@file:Import(\"a\")") shouldBe listOf("Import [a] null") }
            }
        }

        test("strings mean what they mean to Kotlin") {
            read("@file:Import(\"\\u0041\\\\\\\"\\$ $1\", \"\"\"a\\b\"\"\")") shouldBe
                listOf("Import [A\\\"$ $1, a\\b] null")
        }

        test("all else is refused at its place") {
            for (argument in listOf("NAME", "\"\$name\"", "\"\${1}\"", "\"\\q\"", "\"\\u00\"", "\"open\n\"", "1")) {
                val refusal = shouldThrow<ScriptException> { read("\n@file:Import($argument)") }
                refusal.message shouldBe "@file:Import takes plain strings only"
                refusal.diagnostics().single().place()!!.run { line() to column() } shouldBe (2 to 14)
            }
        }
    })
