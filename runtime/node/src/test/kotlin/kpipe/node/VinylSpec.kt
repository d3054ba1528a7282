package kpipe.node

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.nulls.shouldBeNull
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.time.Instant
import kotlin.random.Random
import kpipe.file.AttributeKey
import kpipe.file.SrcOptions
import kpipe.flow.FileFilter
import kpipe.flow.FilePipe
import kpipe.flow.FileStep

class VinylSpec :
    FunSpec({
        val frontMatter = AttributeKey.of<Map<String, Any>>("frontMatter", Map::class.java)

        for ((mode, step) in MODES) {
            scenario("$mode: a plugin sees a real Vinyl object, and its changes come back") {
                write("src/deep/a.md" to "text")
                file("src/deep/a.md").setLastModified(1_000_000_000_000)
                plugin(
                    "p.js",
                    """
                    put(JSON.stringify([file instanceof require('vinyl'), file.cwd, file.base, file.relative, file.history,
                      file.stat.isFile(), file.stat.mode.toString(8), file.stat.size, file.stat.mtime, file.data]));
                    file.extname = '.html'; file.base += '/deep';
                    file.stat.mode = 0o100755; file.stat.mtime = new Date(5000); file.data.seen = [1, true];
                    """,
                )
                val other = AttributeKey.of<String>("other", String::class.java)
                val prepare = FileStep { file, _ ->
                    file.withName("b.md").withMode(0b110_100_000).withAttribute(other, "kept").let {
                        it.withAttribute(frontMatter, mapOf("title" to "Ünï"))
                    }
                }
                val made = inTask { src("src/**", prepare, step("./p.js")).toList().single() }
                made.text() shouldBe
                    """[true,"$root","$root/src","deep/b.md",["$root/src/deep/a.md","$root/src/deep/b.md"],""" +
                        """true,"100640",4,"2001-09-09T01:46:40.000Z",{"title":"Ünï"}]"""
                made.relative shouldBe "b.html"
                made.history.map { it.name } shouldBe listOf("a.md", "b.md", "b.html")
                made.mode shouldBe 0b111_101_101
                made.modified shouldBe Instant.ofEpochSecond(5)
                made.attributes.get(frontMatter) shouldBe mapOf("title" to "Ünï", "seen" to listOf(1, true))
                made.attributes.get(other) shouldBe "kept"
            }

            scenario("$mode: a plugin may drop, add and rename files") {
                write("src/a" to "1", "src/b" to "2", "src/c" to "3")
                plugin(
                    "p.js",
                    """
                    if (file.stem === 'b') return done();
                    this.push(new (require('vinyl'))({ path: 'new/' + file.stem, contents: Buffer.from('n') }));
                    const copy = file.clone(); copy.stem += '-copy'; this.push(copy)
                    """,
                )
                texts("src/*", step("./p.js")).toList() shouldBe
                    listOf("new/a" to "n", "a-copy" to "1", "a" to "1", "new/c" to "n", "c-copy" to "3", "c" to "3")
            }

            scenario("$mode: bytes, empty files, folders, unread files and streams pass unharmed") {
                val bytes = Random(1).nextBytes(3_000_000)
                write("src/big.bin", bytes)
                write("src/folder/empty" to "")
                plugin("p.js", "file.stem += '-' + (file.isDirectory() ? 'd' : file.isNull() ? 'n' : +file.isStream())")
                fun through(options: SrcOptions) = inTask {
                    FilePipe.src(options, "src/**").pipe(step("./p.js")).toList().associate { made ->
                        made.name to if (made.hasContents()) made.source().use { it.readByteArray() }.toList() else null
                    }
                }
                val plain = SrcOptions.defaults()
                through(plain) shouldBe mapOf("big-0.bin" to bytes.toList(), "empty-0" to emptyList())
                through(plain.buffer(false)) shouldBe mapOf("big-1.bin" to bytes.toList(), "empty-1" to emptyList())
                through(plain.read(false).directories(true)).keys shouldBe setOf("big-n.bin", "folder-d", "empty-n")
            }

            scenario("$mode: plugins get UTF-8 without a mark, and another encoding is restored") {
                plugin("p.js", "put(text.toUpperCase() + text.length)")
                fun through(bytes: ByteArray, options: SrcOptions = SrcOptions.defaults()) = inTask {
                    write("a.txt", bytes)
                    FilePipe.src(options, "a.txt").pipe(step("./p.js")).toList().single().bytes()
                }
                through("\uFEFFé\r\n".toByteArray()) shouldBe "É\r\n3".toByteArray()
                through("\uFEFFé".toByteArray(Charsets.UTF_16LE)) shouldBe "\uFEFFÉ1".toByteArray(Charsets.UTF_16LE)
                val latin = "café".toByteArray(Charsets.ISO_8859_1)
                through(latin, SrcOptions.defaults().charset(Charsets.ISO_8859_1)) shouldBe
                    "CAFÉ4".toByteArray(Charsets.ISO_8859_1)
                failure("a.txt", step("./p.js")).message shouldBe "a.txt is not valid UTF-8 (byte 0xE9 at offset 3)"
            }

            scenario("$mode: a map that a plugin ignores is dropped with a warning, and an untouched one stays") {
                write("src/a.js" to "one", "src/b.js" to "two")
                plugin("p.js", "if (file.stem === 'a') put('changed')")
                val (a, b) = inTask { srcWithMaps("src/*", step("./p.js")).toList() }
                a.sourceMap.shouldBeNull()
                b.sourceMap!!.originalOf(0, 2)!!.let { "${it.source().path()}:${it.column()}" } shouldBe
                    "$root/src/b.js:2"
                warnings.single() shouldContain "src/a.js lost its source map"
            }

            scenario("$mode: files keep their places among those that pass by") {
                val names = (10..49).map { "$it.${if (it % 3 == 0) "x" else "y"}" }
                write(*names.map { "src/$it" to it }.toTypedArray())
                plugin("p.js", "return setTimeout(() => done(null, file.clone()), 1)")
                inTask {
                    src("src/*").only(FileFilter.of("*.x")) { it.pipe(step("./p.js")) }.toList().map { it.name }
                } shouldBe names
            }
        }

        scenario("a joined file's map leads to sources with different bases", "gulp-concat") {
            write("a/one.js" to "one();\n", "b/two.js" to "two();\n")
            val joined = inTask {
                srcWithMaps("a/*").plus(srcWithMaps("b/*")).pipe(Gulp.plugin("gulp-concat", "all.js")).toList().single()
            }
            joined.sourceMap!!.sources.map { it.path() } shouldBe listOf("$root/a/one.js", "$root/b/two.js")
            warnings.shouldBeEmpty()
        }

        scenario("a source keeps a name that a URL would have to escape", "gulp-terser") {
            write("src/a#b?%20.js" to "call( 1 )")
            val made = inTask {
                srcWithMaps("src/*", Gulp.plugin("gulp-terser"), Gulp.perFile("gulp-terser").named("again")).toList()
            }
            made.single().sourceMap!!.sources.map { it.path() to it.text() } shouldBe
                listOf("$root/src/a#b?%20.js" to "call( 1 )")
        }

        scenario("old streams work, and so does one that only writes", "gulp-concat") {
            write("src/a" to "1", "src/b" to "2")
            val classic = "require('through')(function (f) { f.stem += '!'; this.queue(f) })"
            val mapping = "require('map-stream')((f, done) => setTimeout(done, 1, null, f))"
            val newest = "new (require('streamx').Transform)({ transform: (f, done) => done(null, f) })"
            val steps = listOf(classic, mapping, newest).map { Gulp.plugin(js(it)) }
            texts("src/*", *steps.toTypedArray()) shouldBe mapOf("a!" to "1", "b!" to "2")
            val sink = "new (require('stream').Writable)({ objectMode: true, write: (f, _, done) => done() })"
            texts("src/*", Gulp.plugin(js(sink))) shouldBe emptyMap()
        }

        scenario("a stream that ends early ends the flow, and its worker is not used again") {
            write(*(100..199).map { "src/$it" to "" }.toTypedArray())
            plugin("p.js", "this.push(file); this.push(null); return")
            repeat(2) { texts("src/*", Gulp.plugin("./p.js")).keys shouldBe setOf("100") }
        }

        scenario("plain properties of a file outlast a step of kpipe's own", "gulp-rev") {
            write("src/a.css" to "a{}")
            val manifest = Gulp.plugin(js("(await import('gulp-rev')).default.manifest()"))
            inTask { src("src/*", Gulp.perFile("gulp-rev")).dest("dist").pipe(manifest).dest("dist") }
            read("dist/rev-manifest.json") shouldContain "\"a.css\": \"${tree("dist").first()}\""
        }

        scenario("neighbours share objects, whichever of them are per file") {
            write("src/a" to "", "src/b" to "", "src/c" to "", "src/d" to "")
            plugin("hang.js", "if (/[bd]/.test(file.stem)) file.finding = { tell: () => 'found' }; put(text + '1')")
            plugin("report.js", "put(text + (file.finding?.tell() ?? ''))")
            for (hang in MODES.values) for (report in MODES.values) {
                texts("src/*", hang("./hang.js"), report("./report.js")).toList() shouldBe
                    listOf("a" to "1", "b" to "1found", "c" to "1", "d" to "1found")
            }
        }
    })
