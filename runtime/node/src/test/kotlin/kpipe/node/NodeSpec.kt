package kpipe.node

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldContain
import kpipe.KpipeException
import kpipe.data.Data

class NodeSpec :
    FunSpec({
        fun NodeProject.call(module: String, export: String, vararg arguments: Any?) = inTask {
            Node.call(module, export, *arguments)
        }

        fun NodeProject.refusal(module: String, export: String, vararg arguments: Any?) =
            shouldThrow<KpipeException> { call(module, export, *arguments) }

        scenario("functions of every kind of module are called and awaited", "acorn") {
            write(
                "a.cjs" to "module.exports = (x) => x + 1; module.exports.own = function () { return this(10) }",
                "b #1.mjs" to
                    "await 0; export default async () => ({ list: [1.5, null] }); export const none = () => {}",
            )
            call("./a.cjs", "default", 1).int shouldBe 2
            call("./a.cjs", "own").int shouldBe 11
            call("./b #1.mjs", "default").toString() shouldBe """{"list":[1.5,null]}"""
            call("./b #1.mjs", "none").isNull shouldBe true
            call("acorn", "parse", "1", mapOf("ecmaVersion" to 5))["body"][0]["end"].int shouldBe 1
            call("node:path", "basename", "a/b").text shouldBe "b"
        }

        scenario("data stays data, and javascript(...) is evaluated wherever it stands") {
            write("e.mjs" to "export const seven = 7")
            fun shown(value: Any?) = call("node:util", "inspect", value, mapOf("depth" to 9, "breakLength" to 999)).text
            shown(listOf(null, true, 1L, 0.5, Double.NaN, "`\${1}`'", intArrayOf(1), byteArrayOf(1))) shouldBe
                """[ null, true, 1, 0.5, NaN, "`${'$'}{1}`'", [ 1 ], <Buffer 01> ]"""
            shown(mapOf("code" to "process.exit(1)", "map" to mapOf("__proto__" to 1))) shouldBe
                "{ code: 'process.exit(1)', map: { ['__proto__']: 1 } }"
            shown(Data.of(mapOf("a" to listOf(2)), "test")) shouldBe "{ a: [ 2 ] }"
            shown(
                mapOf("x" to listOf(js("(await import('./e.mjs')).seven // a comment"), js("require('os').EOL;")))
            ) shouldBe "{ x: [ 7, '\\n' ] }"
            shown(
                listOf(Regex("(?i)^a/\\d", RegexOption.MULTILINE), Regex.fromLiteral("a.b"), Regex("\\p{L}"))
            ) shouldBe "[ /^a\\/\\d/im, /a\\.b/, /\\p{L}/u ]"
        }

        scenario("what JavaScript would take for something else is refused") {
            val itself = ArrayList<Any>().also { it.add(it) }
            refusal("x", "y", Regex("a\\z")).message shouldContain "JavaScript lacks \\z"
            refusal("x", "y", Regex("[a-z&&[^b]]")).message shouldContain "JavaScript lacks &&"
            refusal("x", "y", Long.MAX_VALUE).message shouldContain "cannot hold the number"
            refusal("x", "y", "a" to 1).help shouldBe "put the options into mapOf(...)"
            refusal("x", "y", { 1 }).help shouldContain "javascript("
            refusal("x", "y", itself).message shouldContain "holds itself"
        }

        scenario("a failure names the function and its cause") {
            write(
                "m.js" to
                    """
                    exports.bug = () => null.x;
                    exports.rejects = () => Promise.reject('no luck');
                    exports.hangs = () => new Promise(() => {});
                    exports.nan = () => ({ n: 0 / 0 });
                    """
            )
            refusal("./m.js", "bug").message shouldBe
                "bug of ./m.js: Cannot read properties of null (reading 'x') (at m.js:2:46)"
            refusal("./m.js", "rejects").message shouldBe "rejects of ./m.js: no luck"
            refusal("./m.js", "hangs").message shouldContain "its promise was never settled"
            refusal("./m.js", "nan").message shouldContain "holds NaN"
            refusal("./m.js", "buk").help shouldBe "its functions are bug, rejects, hangs, nan"
            refusal("@scope/none/part", "x").help shouldBe "install it with: npm install --save-dev @scope/none"
        }

        scenario("a call's reads are recorded, and its worker lasts until one of them changes") {
            write(
                "docs/a" to "one two",
                "other/b" to "",
                "words.mjs" to
                    """
                    import fs from 'fs';
                    export const count = (dir) => ({ pid: process.pid,
                      total: fs.readdirSync(dir).flatMap((name) => String(fs.readFileSync(dir + '/' + name)).split(' ')).length });
                    """,
            )
            var result = call("./words.mjs", "count", "other")
            val pid = result["pid"]
            fun count() = cached { result = Node.call("./words.mjs", "count", "docs") }
            count() shouldBe true
            result["pid"] shouldBe pid
            write("other/b" to "unrelated")
            count() shouldBe false
            write("docs/b" to "three")
            count() shouldBe true
            result["total"].int shouldBe 3
            result["pid"] shouldNotBe pid
        }
    })
