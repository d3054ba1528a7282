package kpipe.cache

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.io.IOException
import java.nio.file.Path
import kotlin.random.Random
import kpipe.KpipeException
import kpipe.cache.store.Entry
import kpipe.cache.store.Stored
import kpipe.codec.BytesIn
import kpipe.codec.BytesOut
import kpipe.glob.GlobList
import kpipe.sourcemap.MapComment
import kpipe.sourcemap.SourceMap
import kpipe.task.Option
import kpipe.task.Pipeline
import kpipe.task.Plan
import kpipe.task.RunOptions
import kpipe.task.UsageException

/** Each parser gets damaged forms of a valid input, and may answer only with a value or its own kind of error. */
class FuzzSpec :
    FunSpec({
        fun fuzz(valid: ByteArray, vararg allowed: Class<*>, parse: (ByteArray) -> Any?) {
            parse(valid)
            val random = Random(1)
            repeat(20_000) {
                val input = valid.toMutableList()
                repeat(1 + random.nextInt(3)) {
                    val at = random.nextInt(input.size)
                    when (random.nextInt(4)) {
                        0 -> input.removeAt(at)
                        1 -> input[at] = random.nextInt().toByte()
                        2 -> input[at] = valid.random(random)
                        else -> input.addAll(at, valid.drop(random.nextInt(valid.size)).take(random.nextInt(12)))
                    }
                }
                val failure = runCatching { parse(input.toByteArray()) }.exceptionOrNull()
                if (failure != null && allowed.none { it.isInstance(failure) })
                    throw AssertionError(input.toByteArray().decodeToString(), failure)
            }
        }

        fun fuzzText(valid: String, parse: (String) -> Any?) =
            fuzz(valid.toByteArray(), KpipeException::class.java) { parse(it.decodeToString()) }

        test("a record of megabytes comes back whole, from a file and from memory") {
            val random = Random(2)
            val texts = List(20_000) { "$it".repeat(if (it % 5000 == 7) 300_000 else random.nextInt(30)) }
            val record = Stored.begin("sample").texts(texts)
            val file = tempdir().resolve("record")
            Stored.write(file, record)
            (Stored.read(file, "sample") { it.texts() } == texts) shouldBe true
            Stored.seal(record).contentEquals(file.readBytes()) shouldBe true
            record.toArray().contentEquals(file.readBytes().copyOf(file.length().toInt() - 4)) shouldBe true
        }

        test("globs") {
            fuzzText("../a/{b,c{1..3}}/**/@(x|+(y))[!a-c[:digit:]]\\*?.!(js)") {
                GlobList.onFlow(listOf(it, "!$it"), "/r/s", false, true).matches("/r/a/c2/d/yyz*q.ts", false)
            }
        }

        test("source maps") {
            val map =
                """{"version":3,"sourceRoot":"r","sources":["a","file:///b%20"],"sourcesContent":["\u00e9\n",null],"names":["n"],"mappings":"AAAA,E,CCgBEA;;ADDD"}"""
            fuzzText("""{"version":3,"sections":[{"offset":{"line":1,"column":2},"map":$map}]}""") { text ->
                val parsed = SourceMap.parse(text, "/r")
                val json = parsed.through { parsed }.toJson("/r", "f")
                SourceMap.parse(json, "/r").toJson("/r", "f") shouldBe json
            }
            fuzzText("a\n/*# sourceMappingURL=data:application/json;base64,e30= */") {
                MapComment.find(it)?.inlineJson()
            }
        }

        test("cache records") {
            val entries =
                listOf(
                    Entry(Entry.Kind.LISTING, listOf(".", "c", "*"), listOf("a", "1")),
                    Entry(Entry.Kind.OUTPUT, listOf("dist/a"), listOf("1", "644", "", "")),
                )
            fuzz(Entry.write(entries, BytesOut()).toArray(), IOException::class.java, KpipeException::class.java) {
                ProtectedPaths("/project", emptySet()).check(Entry.read(BytesIn(it)))
            }
        }

        test("task options") {
            val options =
                listOf(
                    Option.listOf("n", Int::class.javaObjectType),
                    Option.of("n", Double::class.javaObjectType),
                    Option.of("n", Path::class.java),
                    Option.of("n", Thread.State::class.java),
                )
            val pipelines = options.map { option ->
                Pipeline.create(Path.of("/project")).apply { task("t").option(option).does {} }
            }
            fuzzText("-1.5e3,2,timed-waiting") { text ->
                pipelines.map {
                    runCatching { it.prepare(Plan.named("t"), RunOptions.defaults().option("n", text)) }
                        .onFailure { e -> if (e !is UsageException) throw e }
                }
            }
        }
    })
