package kpipe.dsl

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import kotlin.random.Random
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.toList
import kpipe.flow.Coroutines
import kpipe.task.Option

private object Fault {
    @Volatile var filesLeft = Int.MAX_VALUE
}

/** After any history, an incremental build equals a clean one. */
class IncrementalSpec :
    FunSpec({
        val fresh = { sandbox() }

        fun Sandbox.build(script: Int, suffix: String): String {
            val pipeline = newPipeline("script $script")
            val option = Option.of("suffix", String::class.java)
            pipeline.task("build").cache(true).option(option).does { task ->
                val ending = task.option(option, "")
                Coroutines.await {
                    val version = readText("version")
                    src("src/**/*.txt", allowEmpty = true)
                        .mapText { it + version + script + if ("1" in it) readText("side") else "" }
                        .forEach { check(Fault.filesLeft-- > 0) }
                        .rename(suffix = ending)
                        .dest("dist")
                    src("src/**/*.js", allowEmpty = true, sourcemaps = true)
                        .replace("1", "one")
                        .concat("all.js")
                        .dest("dist/js$script", sourcemaps = ".")
                    src("dist/**", allowEmpty = true)
                        .let { it.gzip() + it.zip("all.zip") }
                        .toList()
                        .asFlow()
                        .dest("dist/packed")
                }
            }
            pipeline.run(named("build"), options().option("suffix", suffix))
            return sh("mkdir -p dist; find dist | sort; find dist -type f | sort | xargs -r cksum")
        }

        for (seed in 1..6) {
            scenario("history $seed", "version", "side", "src/first.txt") {
                val random = Random(seed)
                var script = 0
                var suffix = ""
                fun anyPath() =
                    "src/" +
                        listOf("", "a/", "a/b/").random(random) +
                        random.nextInt(4) +
                        listOf(".txt", ".js").random(random)
                fun anyOf(folder: File) = folder.walk().filter { it.isFile }.sorted().toList().randomOrNull(random)

                repeat(25) { round ->
                    repeat(random.nextInt(3)) {
                        when (random.nextInt(12)) {
                            in 0..3 -> write(anyPath(), "${random.nextInt(20)}")
                            4 -> anyOf(file("src"))?.renameTo(file(anyPath()).apply { parentFile.mkdirs() })
                            5 -> anyOf(file(listOf("src", "dist").random(random)))?.delete()
                            6 -> write(listOf("version", "side").random(random), "${random.nextInt(3)}")
                            7 -> suffix = listOf("", ".min").random(random)
                            8 -> script = random.nextInt(2)
                            9,
                            10 ->
                                anyOf(cache)?.run {
                                    writeBytes(
                                        readBytes().let {
                                            if (random.nextBoolean()) it.copyOf(it.size / 2)
                                            else it.apply { if (isNotEmpty()) this[random.nextInt(size)]++ }
                                        }
                                    )
                                }
                            else -> {
                                write(anyPath(), "interrupted $round")
                                Fault.filesLeft = random.nextInt(3)
                                runCatching { build(script, suffix) }
                                Fault.filesLeft = Int.MAX_VALUE
                            }
                        }
                    }
                    val clean = fresh()
                    sh("cp -r src version side '${clean.root}'")
                    withClue("round $round") { build(script, suffix) shouldBe clean.build(script, suffix) }
                }
            }
        }
    })
