package kpipe.host.compile

import io.kotest.matchers.ints.shouldBeInRange
import io.kotest.matchers.shouldBe
import kpipe.host.advice.Advice
import kpipe.host.imports.ScriptGraph
import kpipe.host.source.ScriptException
import kpipe.host.syntax.SyntaxTree
import kpipe.testing.FuzzSpec

/** Any text either gets errors that lie inside it, or is scoped without a line moving. */
class SyntaxFuzzSpec :
    FuzzSpec(
        "@file:Import(\"m.kts\", alias = \"m\")\npackage p\nimport m.f\nimport kpipe.dsl.*\nval a: m.C = m\n.f(m::f) { m -> m.f }",
        "/* a/*.js */ */ const x = src(['a'], { base: \".\" }).pipe(t => /x/g) ? `a` : \"\\d${'$'}{b}\" // c\nfun a-b() {",
        refusal = ScriptException::class.java,
        parse = { text ->
            val trees = listOf("fun f() {}\nclass C", text).map(::SyntaxTree)
            val errors = Advice(trees).syntaxErrors()
            for (error in errors) error.start() shouldBeInRange 0..text.length
            val imports = listOf(ScriptGraph.Import(0, "m"), ScriptGraph.Import(0, null))
            val sources =
                listOf(CompileRequest.Source(trees[0].text(), emptyList()), CompileRequest.Source(text, imports))
            if (errors.isEmpty() && trees[1].statements().isNotEmpty()) {
                val scoped = Scopes(CompileRequest(false, sources), trees).scoped().sources()[1].text()
                scoped.count { it == '\n' } shouldBe text.count { it == '\n' }
            }
        },
    )
