package kpipe.sourcemap

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kpipe.KpipeException
import kpipe.codec.Json
import kpipe.file.DestOptions
import kpipe.file.SrcOptions
import kpipe.flow.FilePipe
import kpipe.step.Steps
import kpipe.task.Pipeline
import kpipe.task.TaskBody
import kpipe.testing.Needs

private fun map(fields: String) = SourceMap.parse("""{"version": 3, $fields}""", "/in")

private fun SourceMap.fields(folder: String = "/out") = Json.parse(toJson(folder, "a.js")) as Map<*, *>

private fun SourceMap.at(line: Int, column: Int) =
    originalOf(line, column)?.let { "${it.source().path()}:${it.line()}:${it.column()}" }

class SourceMapSpec :
    FunSpec({
        test("a map keeps its root, ignore list, null sources and debug id through an edit") {
            val root = tempdir()
            root.resolve("a.js").writeText("f()\n//# sourceMappingURL=a.map\n//# debugId=85314830-023f\n")
            root
                .resolve("a.map")
                .writeText(
                    """{"version": 3, "sourceRoot": "/source/", "sources": [null, "o.ts"], "sourcesContent": ["x", "y"],
                    "ignoreList": [1], "debugId": "85314830-023f", "mappings": "AAAA,ECAC"}"""
                )
            val pipeline = Pipeline.create(root.toPath())
            val copy = TaskBody {
                FilePipe.src(SrcOptions.defaults().sourcemaps(true), "a.js")
                    .pipe(Steps.replace("f(", "longer("))
                    .dest("out", DestOptions.defaults().sourcemaps("."))
            }
            pipeline.task("copy").does(copy)
            pipeline.run("copy")
            root.resolve("out/a.js").readText() shouldBe
                "longer()\n//# debugId=85314830-023f\n//# sourceMappingURL=a.js.map\n"
            val written = Json.parse(root.resolve("out/a.js.map").readText()) as Map<*, *>
            listOf("sourceRoot", "sources", "ignoreList", "debugId", "mappings").map { written[it] } shouldBe
                listOf("/source/", listOf(null, "o.ts"), listOf(1), "85314830-023f", "AAAA,OCAC")
        }

        test("sources are URLs") {
            val read =
                map(""""sources": ["a%23b%3F.js", "100%.js", "./c:d.js", "webpack://app/./x.js"], "mappings": """"")
            read.getSources().map { it.path() } shouldBe
                listOf("/in/a#b?.js", "/in/100%.js", "/in/c:d.js", "webpack://app/./x.js")
            read.fields()["sources"] shouldBe
                listOf("../in/a%23b%3F.js", "../in/100%25.js", "../in/c:d.js", "webpack://app/./x.js")
            map(""""sourceRoot": "lib", "sources": ["a.js"], "mappings": """"").fields().let {
                it["sourceRoot"] to it["sources"]
            } shouldBe ("../in/lib/" to listOf("a.js"))
        }

        test("any file name is read back, and leads a browser to the file") {
            Needs.tool("node")
            val paths =
                listOf("a#b.css", "100%.css", "a?b.js", "%41.js", " a b ", "a\\b", "a\tb", "c:d", "é.js").map {
                    "/in/$it"
                }
            val maps = paths.map { SourceMaps.start(it, "a").toJson("/in", "a.js") }
            maps.map { SourceMap.parse(it, "/in").getSources().single().path() } shouldBe paths
            val script =
                "for (const map of fs.readFileSync(0, 'utf8').split('\\n')) console.log(decodeURIComponent(new URL(JSON.parse(map).sources[0], 'http://a/in/').pathname))"
            val node = ProcessBuilder("node", "-e", script).start()
            node.outputWriter(Charsets.UTF_8).use { it.write(maps.joinToString("\n")) }
            node.inputReader(Charsets.UTF_8).readLines() shouldBe paths
        }

        test("a map that is read and written again keeps its order and its mappings as they came") {
            val fields =
                map(""""sources": ["b", "a", "b"], "names": ["z", "y", "z"], "mappings": "ICAIC,JDAJD;;"""")
                    .fields("/in")
            listOf("sources", "names", "mappings").map { fields[it] } shouldBe
                listOf(listOf("b", "a", "b"), listOf("z", "y", "z"), "ICAIC,JDAJD;;")
        }

        test("the rarer forms that ECMA-426 allows are read") {
            // Segments out of order, one without a source, a padded number, and the largest number.
            map(""""sources": ["a"], "mappings": "IAAI,JAAJ,Q;ggggggggAACA,+/////DAAA"""").run {
                listOf(at(0, 0), at(0, 5), at(0, 8), at(1, 3)) shouldBe
                    listOf("/in/a:0:0", "/in/a:0:4", null, "/in/a:1:0")
            }
            fun section(line: Int, column: Int, source: String) =
                """{"offset": {"line": $line, "column": $column}, "map": {"version": 3, "sources": ["$source"], "mappings": "AAAA;AACA"}}"""
            map(""""sections": [${section(0, 0, "a")}, ${section(1, 5, "b")}]""").run {
                listOf(at(1, 4), at(1, 5), at(2, 0)) shouldBe listOf("/in/a:1:0", "/in/b:0:0", "/in/b:1:0")
            }
            map(""""sections": []""").at(0, 0) shouldBe null
            SourceMap.parse(")]}'\n{\"version\": 3.0, \"sources\": [], \"mappings\": \";;\", \"x_own\": 1}", "/")
                .fields()["x_own"] shouldBe 1
        }

        test("a damaged map is refused") {
            for (mappings in listOf("AA", "ACAA", "AAAAA", "D", "g", "A!", "ggggggE")) shouldThrow<KpipeException> {
                    map(""""sources": ["a"], "mappings": "$mappings"""")
                }
                .message shouldContain "damaged"
        }

        test("Bootstrap's maps are read as trace-mapping reads them") {
            val modules = Needs.npm("bootstrap", "@jridgewell/trace-mapping")
            for (name in listOf("js/bootstrap.bundle.min.js.map", "css/bootstrap.css.map")) {
                val file = modules.resolve("bootstrap/dist/$name").toFile()
                val script =
                    """
                    const { TraceMap, eachMapping, originalPositionFor } = require('@jridgewell/trace-mapping');
                    const map = new TraceMap(fs.readFileSync(process.argv[1], 'utf8'), '/a/b/c/d/map');
                    const count = new Map();
                    eachMapping(map, (m) => { const key = m.generatedLine + ' ' + m.generatedColumn; count.set(key, count.has(key)) });
                    for (const [key, isTwice] of count) {
                      const [line, column] = key.split(' ').map(Number), to = originalPositionFor(map, { line, column });
                      if (!isTwice && to.source) console.log(line - 1, column, to.source + ':' + (to.line - 1) + ':' + to.column);
                    }
                    """
                val theirs = ProcessBuilder("node", "-e", script, file.path).directory(modules.parent.toFile()).start()
                val rows = theirs.inputReader().readLines().map { it.split(" ") }
                val ours = SourceMap.parse(file.readText(), "/a/b/c/d")
                (rows.size > 10_000) shouldBe true
                rows.filter { (line, column, place) -> ours.at(line.toInt(), column.toInt()) != place } shouldBe
                    emptyList()
            }
        }
    })
