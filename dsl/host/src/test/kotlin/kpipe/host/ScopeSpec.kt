package kpipe.host

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldStartWith

class ScopeSpec :
    FunSpec({
        val scripts = Scripts(this)

        test("a name means the script's own, then an imported one, then kpipe's") {
            scripts.tasks(
                """
                @file:Import("a.kts", "b.kts", "empty.kts")
                fun own() = "mine"
                for (name in listOf(own(), mode("644"), fromA(), fromB(), Event("e").text, Data().text)) pipeline.task(name) {}
                """,
                "a.kts" to
                    "fun own() = \"a\"\nfun mode(text: String) = \"imported\"\nfun fromA() = own()\n" +
                        "class Event(val text: String)\nclass Data(val text: String = \"d\")",
                "b.kts" to "fun fromB() = \"b\" + mode(\"7\".repeat(3))",
                "empty.kts" to "// nothing yet",
            ) shouldBe listOf("mine", "imported", "a", "b511", "e", "d")
        }

        test("two versions of one module work side by side, each with its own helper") {
            val module =
                """
                @file:Import("util.kts")
                package team.tasks

                data class Options(val suffix: String)
                enum class Level { HIGH }
                var count = 0
                val length = -1
                fun String.shout() = uppercase()
                fun build() {}
                fun `lint all`() {}
                fun register(into: Pipeline, options: Options) = into.task(version() + options.suffix) {}
                """
            scripts.tasks(
                """
                @file:Import("v1/tasks.kts", alias = "old")
                @file:Import("v2/tasks.kts", alias = "new") import new.shout
                val options: old.Options = old.Options("x")
                old.register(pipeline, options)
                new
                    .register(pipeline, new.Options("y".shout()))
                new.count++
                pipeline.task("${'$'}{old.count}${'$'}{new.count}${'$'}{new.Level.HIGH}") {}
                pipeline.task(old::build)
                pipeline.task(new::`lint all`, name = "lint")
                fun size(old: String) = old.length
                pipeline.task("local" + size("ab") + listOf("abc").sumOf { old -> old.length } + old.length) {}
                """,
                "v1/tasks.kts" to module,
                "v2/tasks.kts" to module,
                "v1/util.kts" to "fun version() = \"one\"",
                "v2/util.kts" to "#!/usr/bin/env kpipe\n/** The version. */\nfun version() = \"two\"",
            ) shouldBe listOf("onex", "twoY", "01HIGH", "build", "lint", "local23-1")
        }

        test("a name of a script that is not imported shows the import") {
            scripts.report(
                "@file:Import(\"one.kts\")\nval top = two()",
                "one.kts" to "@file:Import(\"lib/two.kts\")",
                "lib/two.kts" to "fun two() = 2; fun up() = top",
            ) shouldBe
                """
                lib/two.kts:1 <top> 'top' is declared in pipeline.kts, which lib/two.kts does not import
                help: pass it as an argument, or move it into a module that both import
                pipeline.kts:2 <two> 'two' is declared in lib/two.kts, which pipeline.kts does not import
                help: add @file:Import("lib/two.kts")
                """
                    .trimIndent()
        }

        test("what ran in 0.1.0 without the import still runs, with a warning each time") {
            val main = "@file:Import(\"one.kts\")\npipeline.task(Level.LOW.name + Level.LOW) {}"
            val modules = arrayOf("one.kts" to "@file:Import(\"two.kts\")", "two.kts" to "enum class Level { LOW }")
            scripts.tasks(main, *modules) shouldBe listOf("LOWLOW")
            scripts.report(main, *modules) shouldBe
                """
                warning: pipeline.kts:2 <Level> 'Level' is declared in two.kts, which pipeline.kts does not import
                help: add @file:Import("two.kts")
                """
                    .trimIndent()
        }

        test("modules may name their packages, as in 0.1.0") {
            val main = "@file:Import(\"a.kts\", \"b.kts\")\nimport team.a\npipeline.task(a() + team.a()) {}"
            for (other in listOf("package team", "package other")) {
                scripts.tasks(main, "a.kts" to "package team\nfun a() = \"a\"", "b.kts" to other) shouldBe listOf("aa")
            }
        }

        test("a type alias may lead to a class of a module that is not imported") {
            scripts.tasks(
                "@file:Import(\"a.kts\")\npipeline.task(Shown().name()) {}",
                "a.kts" to "@file:Import(\"b.kts\")\ntypealias Shown = Hidden",
                "b.kts" to "val word = \"b\"\nclass Hidden { fun name() = word }",
            ) shouldBe listOf("b")
        }

        test("an ambiguity names both files and shows the alias") {
            val module = "fun banner() = 1\nclass Options\nfun Int.twice() = 2"
            scripts.report(
                "@file:Import(\"a.kts\", \"lib/b.kts\")\nbanner()\nOptions()\n1.twice()",
                "a.kts" to module,
                "lib/b.kts" to module,
            ) shouldBe
                """
                pipeline.kts:2 <banner> 'banner' is declared in both a.kts and lib/b.kts
                help: give one an alias, as in @file:Import("lib/b.kts", alias = "b"), and write b.banner
                pipeline.kts:3 <Options> 'Options' is declared in both a.kts and lib/b.kts
                help: give one an alias, as in @file:Import("lib/b.kts", alias = "b"), and write b.Options
                pipeline.kts:4 <twice> 'twice' is declared in both a.kts and lib/b.kts
                help: give one an alias, as in @file:Import("lib/b.kts", alias = "b"), and add: import b.twice as newName
                """
                    .trimIndent()
        }

        test("an aliased module is visible only through its alias") {
            fun report(code: String) =
                scripts.report(
                    "@file:Import(\"m.kts\", alias = \"m\")\n$code",
                    "m.kts" to "fun register() = 1\nfun Int.twice() = 2",
                    "n.kts" to "",
                )
            report("register()\nm.register().twice()\nprintln(m)") shouldBe
                """
                pipeline.kts:2 <register> 'register' is declared in m.kts, which is imported as 'm'
                help: write m.register
                pipeline.kts:3 <twice> 'twice' is declared in m.kts, which is imported as 'm'
                help: below the @file lines, add: import m.twice
                pipeline.kts:4 <m> 'm' is the alias of m.kts, and no value
                help: name one of its declarations, as in m.name
                """
                    .trimIndent()
            report("m.regster()") shouldBe
                "pipeline.kts:2 <regster> m.kts declares no 'regster'\nhelp: did you mean 'register'?"
            report("val m = 1") shouldBe
                "pipeline.kts:2 <m> 'm' is already the alias of m.kts\nhelp: rename one of the two"
            report("@file:Import(\"n.kts\", alias = \"m\")") shouldBe
                "pipeline.kts:2 <Import(\"n.kts\", alias = \"m\")> 'm' is already the alias of m.kts\n" +
                    "help: give each module an annotation and an alias of its own"
            report("@file:Import(\"n.kts\", alias = \"a-b\")") shouldBe
                "pipeline.kts:2 <\"a-b\"> 'a-b' cannot be an alias\nhelp: use letters, digits and _, and start with no digit"
        }

        test("a crash of the compiler is reported as one, with the script's name") {
            // Only its package leads a.kts to b.kts, and the compiler then lacks the instance of that script.
            scripts.report(
                "@file:Import(\"a.kts\", \"b.kts\")",
                "a.kts" to "fun a() = other.b()",
                "b.kts" to "package other\nfun b() = 2",
            ) shouldStartWith "the Kotlin compiler crashed on a.kts: "
        }

        test("repeating a default import hides nothing, and a script's top level may read") {
            scripts.tasks(
                """
                import kotlinx.coroutines.flow.*
                pipeline.task(readText("VERSION") + env("KPIPE_NOT_SET")) { src("*").forEach { println(it.name) } }
                """,
                "VERSION" to "v1",
            ) shouldBe listOf("v1null")
        }
    })
