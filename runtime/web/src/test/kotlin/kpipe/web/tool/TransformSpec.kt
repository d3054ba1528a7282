package kpipe.web.tool

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import io.kotest.matchers.string.shouldStartWith
import kpipe.file.DestOptions
import kpipe.sourcemap.SourceMap
import kpipe.task.TaskBody
import kpipe.web.ESBUILD
import kpipe.web.Web
import kpipe.web.scenario
import kpipe.web.src
import kpipe.web.srcWithMaps

class TransformSpec :
    FunSpec({
        scenario("scripts and sheets are lowered, and minify keeps to their target") {
            write("a.tsx" to "let x: T = a ?? <b/>", "b.css" to "a { inset: 0; user-select: none }")
            val made =
                texts("*", Web.transpile(ESBUILD.target("es2015")), Web.transpileCss("safari13"), Web.minify(ESBUILD))
            made.getValue("a.js").also { it shouldContain "React.createElement" } shouldNotContain "??"
            made.getValue("b.css").also { it shouldContain "-webkit-user-select" } shouldContain "top:0"
        }

        scenario("minify adds no syntax to a script that is newer than its own") {
            install("acorn")
            val old =
                """function f(a, b) { try { a() } catch (e) {} b || (b = 1); g({ f: f }, "'\"\n\n", "😀", a == null ? void 0 : a.b)
                return a == null ? b : a }"""
            write("in/5.js" to old, "in/6.js" to "$old; g({ m() {}, [a]: 1 })", "in/11.js" to "$old; g(a ?? b, a?.b)")
            inTask { src("in/*", Web.minify(ESBUILD)).dest("out") }
            node(
                "-e",
                "for (const v of [5, 6, 11]) require('acorn').parse(fs.readFileSync(`out/${'$'}{v}.js`), { ecmaVersion: v })",
            )
            read("out/11.js") shouldContain "g(a??b,a?.b)"
            texts("in/5.js", Web.minify(ESBUILD.target("es2020"))).values.single() shouldContain "??"
        }

        scenario("minify adds no syntax to a sheet that is newer than its own") {
            val old =
                "a{color:rgba(0,0,0,.5);top:0;right:0;bottom:0;left:0;background:linear-gradient(red 10%,red 20%,#00f)}\n"
            write("old.css" to old, "new.css" to "a { inset: 0; color: #00000080 }")
            for (options in listOf(ESBUILD, ESBUILD.target("es2017"))) texts("*", Web.minify(options)) shouldBe
                mapOf("new.css" to "a{inset:0;color:#00000080}\n", "old.css" to old)
        }

        scenario("a classic script keeps its own globals and gains none") {
            write(
                "in/a.js" to
                    """
                    "use strict";
                    var early = merge({ z: 1 }), { z, ...others } = early, _own = early?.z;
                    function merge(o) { const _a = 1; return { ...o, a: _a } }
                    async function* later() { yield 1 }
                    const { a: [first] = [2], ["z"]: second, third = merge({}).a } = { z: 3 }, [, fourth] = [0, 4];
                    let unset;
                    class Counter { static all = []; #n = 1; next() { return this.#n++ } static self = Counter }
                    for (var i = 0; i < 2; i++) Counter.all.push(merge({ i })?.i);
                    if (i) var nested = 1; else function_();
                    function isStrict() { return this === undefined }
                    """,
                "in/b.js" to "(function () { class C { #n = 7; m = this.#n }; globalThis.make = () => new C().m })();",
                "page.cjs" to
                    """
                    const vm = require('vm'), page = vm.createContext({});
                    for (const name of ['a', 'b', 'b']) vm.runInContext(require('fs').readFileSync(process.argv[2] + '/' + name + '.js', 'utf8'), page);
                    console.log(Object.keys(page).sort().join(), vm.runInContext(`JSON.stringify([merge({ y: 1 }), merge.name, others, _own,
                      first, second, third, fourth, unset, new Counter().next(), Counter.all, Counter.self === Counter, make(), isStrict(),
                      typeof __defProp, typeof _n, typeof _a, typeof later().next])`, page));
                    """,
            )
            val expected = node("page.cjs", "in")
            val old = ESBUILD.target("es2015")
            for (steps in
                listOf(
                    arrayOf(Web.transpile(old)),
                    arrayOf(Web.minify(old)),
                    arrayOf(Web.transpile(old), Web.minify(ESBUILD)),
                )) {
                inTask { srcWithMaps("in/*", *steps).dest("out", DestOptions.defaults().sourcemaps(".")) }
                node("page.cjs", "out") shouldBe expected
                val lines = read("out/a.js").lines()
                val line = lines.indexOfFirst { "function_" in it }
                SourceMap.parse(read("out/a.js.map"), "/")
                    .originalOf(line, lines[line].indexOf("function_"))!!
                    .line() shouldBe 9
            }
        }

        scenario("helpers stay hidden in ES5 too, and a module is left as esbuild made it") {
            install("acorn")
            write(
                "in/a.js" to "var a = { ...{ b: 2 ** 3 } }; function f() { return a.b }",
                "in/m.js" to "export var a = 2 ** b",
            )
            inTask { src("in/*", Web.transpile(ESBUILD.target("es5"))).dest("out") }
            node(
                "-p",
                "code = fs.readFileSync('out/a.js', 'utf8'); require('acorn').parse(code, { ecmaVersion: 5 });" +
                    "vm.runInNewContext(code, page = {}); Object.keys(page).sort() + page.f()",
            ) shouldBe "a,f8"
            read("out/m.js") shouldStartWith "var __pow"
        }

        scenario("what only Babel can lower is an error that shows the line for it") {
            write("a.js" to "class A {}")
            failure("a.js", Web.transpile(ESBUILD.target("es5"))).help shouldContain "gulp(\"gulp-babel\""
        }

        scenario("transpile obeys a tsconfig on request, and what that extends") {
            write(
                "a.tsx" to "x = a ?? <b/>",
                "tsconfig.json" to
                    """{ "extends": ["base", "./more"], /* own */ "compilerOptions": { "target": "ES2019", }, }""",
                "node_modules/base/tsconfig.json" to
                    """{ "compilerOptions": { "target": "ES5", "jsxFactory": "old" } }""",
            )
            val build = TaskBody { src("a.tsx", Web.transpile(ESBUILD.tsconfig("tsconfig.json"))).dest("dist") }
            for (factory in listOf("h", "make")) {
                write("more.json" to """{ "compilerOptions": { "jsxFactory": "$factory" } }""")
                cached(body = build)
                read("dist/a.js") shouldBe "x = a != null ? a : /* @__PURE__ */ $factory(\"b\", null);\n"
            }
            texts("a.tsx", Web.transpile(ESBUILD)).values.single() shouldContain "a ?? /* @__PURE__ */ React"
            write("more.json" to """{ "extends": "./tsconfig.json" }""")
            failure("a.tsx", Web.transpile(ESBUILD.tsconfig("tsconfig.json"))).message shouldContain "extends itself"
        }

        scenario("an unknown target is refused") {
            write("a.ts" to "f()")
            failure("a.ts", Web.transpile(ESBUILD.target("es1"))).message shouldContain "Invalid target"
        }
    })
