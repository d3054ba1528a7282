package kpipe.dsl

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import io.kotest.matchers.string.shouldStartWith
import kpipe.testing.Needs

/**
 * A real tool in a small project.
 *
 * @param install puts a copy of the tool where the test may edit it
 * @param edits change a source, the tool's settings and the tool itself, in this order
 */
private class Tool(
    val name: String,
    val argv: String,
    val install: Sandbox.() -> Unit,
    val files: Map<String, String>,
    vararg val edits: String,
    val isNode: Boolean = false,
)

/** Links every shared package into the project, but copies this one. */
private fun npm(name: String, program: String, path: String, copied: String = name): Sandbox.() -> Unit = {
    val shared = Needs.npm(name)
    sh("mkdir -p node_modules/.bin; ln -s $shared/* node_modules; cd node_modules; rm ${copied.substringBefore('/')}")
    sh("cd node_modules; mkdir -p $copied; cp -r $shared/$copied/. $copied; ln -s ../$copied/$path .bin/$program")
}

private val TYPESCRIPT =
    mapOf(
        "tsconfig.json" to
            """{"compilerOptions": {"outDir": "out", "lib": ["es5"], "types": [], "skipLibCheck": true}}""",
        "src/a.ts" to "import { b } from './b'; export const a = b + 1 // one",
        "src/b.ts" to "export const b = 1",
        "src/c.ts" to "export const c = 1",
    )

private fun tsc(name: String, argv: String) =
    Tool(
        name,
        argv,
        npm("typescript", "tsc", "bin/tsc"),
        TYPESCRIPT,
        "rm src/c.ts; echo 'export const b = 2' > src/b.ts",
        "sed -i 's/\"types\"/\"removeComments\": true, &/' tsconfig.json",
        "echo >> node_modules/typescript/lib/_tsc.js",
        isNode = true,
    )

private fun eslint(name: String, flags: String) =
    Tool(
        name,
        "eslint src -o out/report.txt$flags",
        npm("eslint", "eslint", "bin/eslint.js"),
        mapOf("eslint.config.js" to "module.exports = [{rules: {semi: 'warn'}}]", "src/a.js" to "var a = 1"),
        "echo 'var a = 1; var b = 2' > src/a.js",
        "sed -i s/semi/\\'no-var\\'/ eslint.config.js",
        "echo >> node_modules/eslint/lib/rules/no-var.js",
        isNode = true,
    )

private val TOOLS =
    listOf(
        tsc("tsc", "tsc"),
        tsc("tsc --incremental", "tsc --incremental"),
        eslint("eslint", ""),
        eslint("eslint --cache", " --cache"),
        Tool(
            "postcss-cli",
            "postcss src/a.css --no-map -d out",
            npm("postcss-cli", "postcss", "index.js"),
            mapOf(
                "postcss.config.js" to
                    "module.exports = {plugins: [require('postcss-import'), require('autoprefixer')]}",
                "src/a.css" to "@import './b.css';",
                "src/b.css" to "a { user-select: none }",
            ),
            "echo 'b { user-select: text }' > src/b.css",
            "echo 'ie 10' > .browserslistrc",
            "echo >> node_modules/postcss-cli/lib/args.js",
            isNode = true,
        ),
        Tool(
            "lessc",
            "lessc --include-path=theme:lib src/a.less out/a.css",
            npm("less", "lessc", "bin/lessc"),
            mapOf("src/a.less" to "@import 'vars'; a { top: @n }", "lib/vars.less" to "@n: 1;"),
            "echo '@n: 2;' > lib/vars.less",
            "mkdir theme; echo '@n: 3;' > theme/vars.less",
            "echo >> node_modules/less/bin/lessc",
            isNode = true,
        ),
        Tool(
            "esbuild's own binary",
            "esbuild src/a.tsx --bundle --outdir=out --log-level=error",
            npm(
                "esbuild",
                "esbuild",
                "bin/esbuild",
                "@esbuild/linux-" + if (System.getProperty("os.arch") == "amd64") "x64" else "arm64",
            ),
            mapOf("src/a.tsx" to "import './b'; console.log(<a/>)", "src/b.js" to "console.log(1)"),
            "echo 'console.log(2)' > src/b.ts",
            """echo '{"compilerOptions": {"jsxFactory": "h"}}' > tsconfig.json""",
            "echo >> node_modules/.bin/esbuild",
        ),
        Tool(
            "a gulp task",
            "gulp --silent",
            npm("gulp", "gulp", "bin/gulp.js"),
            mapOf(
                "gulpfile.js" to
                    "const {src, dest} = require('gulp'); exports.default = () => src('src/**/*.txt').pipe(dest('out/one'))",
                "src/a.txt" to "a",
                "src/deep/b.txt" to "b",
            ),
            "mv src/deep/b.txt src/c.txt",
            "sed -i s/one/two/ gulpfile.js",
            "echo >> node_modules/gulp/index.js",
            isNode = true,
        ),
        Tool(
            "javac",
            "../tools/javac -J-XX:TieredStopAtLevel=1 @options src/A.java",
            { write("../tools/javac", "#!/bin/sh\nexec ${Needs.tool("javac")} \"$@\"\n").setExecutable(true) },
            mapOf(
                "options" to "-d out -sourcepath src\n",
                "src/A.java" to "class A extends B {}",
                "src/B.java" to "class B { class C {} }",
            ),
            "echo 'class B { class D {} }' > src/B.java",
            "echo -g:none >> options",
            "echo >> ../tools/javac",
        ),
        Tool(
            "make with cc",
            "make -s",
            {
                Needs.tool("make")
                Needs.tool("cc")
                sh("mkdir -p ../tools; cp $(readlink -f $(command -v as)) ../tools/as")
            },
            mapOf(
                "Makefile" to
                    "out/a: out/a.o\n\tcc -o $@ $<\nout/a.o: src/a.c\n\tmkdir -p out; cc -B../tools -O0 -c -o $@ $<\n",
                "src/a.c" to "#include \"n.h\"\nint main() { int n = N; return n; }\n",
                "src/n.h" to "#define N 1\n",
            ),
            "echo '#define N 2' > src/n.h",
            "sed -i s/O0/O2/ Makefile",
            "echo >> ../tools/as",
        ),
        Tool(
            "python",
            "python3 src/make.py",
            {
                Needs.tool("python3")
                write("../tools/library.py", "def shout(text): return text.upper()\n")
            },
            mapOf(
                "src/make.py" to
                    "import sys, os; sys.path.append('../tools'); import library, words\nos.makedirs('out', exist_ok=True)\n" +
                        "open('out/a', 'w').write(library.shout(words.WORD + open('settings').read()))\n",
                "src/words.py" to "WORD = 'one'\n",
                "settings" to "!",
            ),
            "echo 'WORD = \"three\"' > src/words.py",
            "echo '?' > settings",
            "echo >> ../tools/library.py",
        ),
    )

/** Each tool runs in a cached task that declares nothing. */
class RealToolSpec :
    FunSpec({
        fun Sandbox.check(tool: Tool, tracer: String) {
            tool.install(this)
            for ((path, text) in tool.files + ("notes.md" to "notes") + ("package.json" to "{}")) write(path, text)
            val run = { cached { exec(*tool.argv.split(" ").toTypedArray(), env = mapOf("KPIPE_TRACE" to tracer)) } }
            val skip = { expected: String -> run().let { withClue(explanations) { it shouldStartWith expected } } }
            val outputs = { sh("find out | sort; find out -type f | sort | xargs cksum") }
            run() shouldBe "ran"
            warnings.shouldBeEmpty()
            skip("up to date")
            write("notes.md", "edited")
            skip("up to date")
            for (edit in tool.edits) {
                val before = outputs()
                sh(edit)
                withClue(edit) {
                    run() shouldBe "ran"
                    if (edit != tool.edits.last()) outputs() shouldNotBe before
                    skip("up to date")
                }
            }
            val built = outputs()
            sh("rm -r out")
            skip("restored")
            outputs() shouldBe built
            sh("rm -rf out .eslintcache; PATH=\$PWD/node_modules/.bin:\$PATH; ${tool.argv}")
            outputs() shouldBe built
        }

        for (tool in TOOLS) traced(tool.name) { check(tool, "auto") }
        for (tool in TOOLS.filter { it.isNode && "--" !in it.name }) scenario("${tool.name}, traced through Node") {
            check(tool, "node")
        }
    })
