package kpipe.dsl

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import java.util.concurrent.atomic.AtomicReference
import kotlin.random.Random
import kpipe.task.Plan

/** What happens in the middle of a run, at the first file that the named task meets. No lambda captures it. */
private val interruption = AtomicReference<Pair<String, (File) -> Unit>?>()

private fun FileFlow.interruptible(task: String) = forEach { file ->
    val pending = interruption.get()
    file.bytes()
    if (pending?.first == task && interruption.compareAndSet(pending, null)) pending.second(file.path.toFile())
}

/** A site generator that lists a folder, prefers one file to another, follows a link and appends. */
private const val PAGES =
    "for f in pages/*; do test -f \$f || continue; o=dist/d/\${f#pages/}.txt; mkdir -p dist/d; " +
        "cat own-parts/head >> \$o 2> /dev/null || cat theme-parts/head >> \$o 2> /dev/null; cat \$f >> \$o; done"

/** A project whose tasks share folders, and the things that people do to it. */
private class Model(val sandbox: Sandbox, val random: Random) {
    var suffix = ""
    private var count = 0

    /** Returns whether the tasks succeeded. */
    fun build(project: Sandbox, plan: Plan = ALL): Boolean {
        val ending = suffix
        val pipeline = project.newPipeline()
        for (name in listOf("assets", "extras")) {
            pipeline.task(name, cache = true) {
                src("$name/**", allowEmpty = true).interruptible(name).rename(suffix = ending).dest("dist")
            }
        }
        pipeline.task("css", cache = true) {
            src("css/*.scss", allowEmpty = true).sass(loadPaths = listOf("theme", "lib")).dest("dist/d")
        }
        pipeline.task("js", cache = true) { src("js/main.js").bundle().rename(suffix = ending).dest("dist/d") }
        pipeline.task("pages", cache = true) { shell(PAGES) }
        pipeline.task("join", cache = true) {
            src("pages/*", allowEmpty = true)
                .command("sh", "-c", "cat - parts/* 2> /dev/null; true")
                .rename(suffix = ending)
                .dest("dist/d/e")
        }
        pipeline.task("stamp", cache = true) { src("dist/**/*.txt", allowEmpty = true).header("stamp ").dest("dist") }
        pipeline.task("gzip", cache = true) { src("dist/**/*.{txt,css}", allowEmpty = true).gzip().dest("dist") }
        pipeline.task("format", cache = true) {
            src("notes/*").interruptible("format").mapText(String::uppercase).dest("notes")
        }
        project.events.clear()
        return pipeline.prepare(plan, project.options().args(listOf(suffix)).keepGoing(true)).execute().isSuccess
    }

    /** Does one thing, and says what. */
    fun act(): String =
        with(sandbox) {
            count++
            val asset = pick("", "d/", "d/e/") + pick("a", "b", "c") + pick(".txt", ".bin")
            val partial = pick("css", "theme", "lib") + pick("/_vars.scss", "/vars/index.scss")
            val module = pick("js/util.ts", "js/util.jsx", "js/pages/$count.js", "js/node_modules/pkg/index.js")
            val command =
                when (random.nextInt(20)) {
                    0,
                    1,
                    2 -> "rm -f assets/$asset extras/$asset; " + save("${pick("assets", "extras")}/$asset", "$count")
                    3 -> anyOf("assets", "extras")?.let { "rm $it" }
                    4 -> anyOf("assets", "extras")?.let { rename(it, asset) }
                    5 -> "rm -rf ${pick("assets", "extras", "dist")}/${pick("d", "d/e")}"
                    6 -> save(partial, "\$c: $count;")
                    7 -> anyOf("theme", "css", "js/pages", "js/node_modules")?.let { "rm $it" }
                    8 -> save("css/${pick("a", "b")}.scss", "@use \"vars\"; a { top: vars.\$c + $count }")
                    9 -> save(module, "console.log($count)")
                    10 -> "rm -f js/util.ts js/util.jsx; ln -sfn .store/${pick("1", "2")} node_modules/pkg"
                    11 -> anyOf("dist")?.let { "rm $it" }
                    12 -> save("notes/${pick("a", "b")}", "note $count")
                    13 -> save("pages/${pick("x", "y", "z")}", "page $count")
                    14 -> save("${pick("parts", "own-parts")}/${pick("head", "foot")}", "part $count")
                    15 -> anyOf("pages", "parts", "own-parts")?.let { "rm $it" }
                    16 -> "ln -sfn ${pick("parts", "own-parts")} theme-parts"
                    else -> null
                }
            if (command != null) return command.also(::sh)
            when (random.nextInt(3)) {
                0 -> "suffix " + pick("", ".min").also { suffix = it }
                1 -> TASKS.shuffled(random).take(2).also { build(this, series(*it.toTypedArray())) }.toString()
                else -> saveInMidRun()
            }
        }

    private fun saveInMidRun(): String {
        val task = pick("assets", "format")
        val text = "saved $count"
        var saved: File? = null
        interruption.set(task to { file -> saved = file.apply { writeText(text) } })
        build(sandbox)
        interruption.set(null)
        saved?.readText()?.let { it.lowercase() shouldBe text }
        return "saved $saved during $task"
    }

    private fun rename(from: String, to: String): String? {
        if (from.substringAfter('/') == to && random.nextBoolean()) return null
        val target = "${pick("assets", "extras")}/$to"
        return "mv $from moved; rm -f assets/$to extras/$to; mkdir -p ${File(target).parent}; mv moved $target"
    }

    private fun save(path: String, text: String) = "mkdir -p ${File(path).parent}; echo '$text' > $path"

    private fun pick(vararg choices: String) = choices.random(random)

    private fun anyOf(vararg folders: String) =
        folders.flatMap { folder -> sandbox.tree(folder).map { "$folder/$it" } }.randomOrNull(random)

    companion object {
        val TASKS = listOf("assets", "extras", "css", "js", "pages", "join", "stamp", "gzip", "format")
        val ALL: Plan
            get() =
                series(
                    parallel("assets", "extras", "css", "js", "pages", "join", "format"),
                    named("stamp"),
                    named("gzip"),
                )
    }
}

/**
 * After any history of edits, the outputs equal those of a clean build, and no source has changed. For a long run, set
 * `KPIPE_MODEL_SEEDS` to the number of histories.
 */
class ModelSpec :
    FunSpec({
        val fresh = { sandbox() }

        fun Sandbox.outputs() = sh("mkdir -p dist; find dist | sort; find dist -type f | sort | xargs -r cksum")

        // The in-place task changes only the case of the notes.
        fun Sandbox.sources() =
            sh("find . -name .kpipe -prune -o -name dist -prune -o -type f -print | sort | xargs -r tail -vn 9")
                .lowercase()

        for (seed in 1..(System.getenv("KPIPE_MODEL_SEEDS")?.toInt() ?: 4)) {
            traced("history $seed", "notes/a", "assets/a.txt") {
                write("lib/_vars.scss", "\$c: 0;")
                write("css/a.scss", "@use 'vars'; a { top: vars.\$c }")
                write("js/main.js", "import 'pkg'; import './util'; import(`./pages/\${name}.js`)")
                for (path in
                    listOf(
                        "js/util",
                        "js/pages/a",
                        "node_modules/.store/1/index",
                        "node_modules/.store/2/index",
                    )) write("$path.js", "console.log('$path')")
                link("node_modules/pkg", ".store/1")
                val model = Model(this, Random(seed))
                val history = ArrayList<String>()
                repeat(20) {
                    repeat(1 + model.random.nextInt(3)) { history += model.act() }
                    val clean = fresh()
                    sh("cp -a . '${clean.root}' && cd '${clean.root}' && rm -rf dist .kpipe")
                    val before = sources()
                    withClue(history.joinToString("\n")) {
                        val succeeded = model.build(this)
                        succeeded shouldBe model.build(clean)
                        if (succeeded) outputs() shouldBe clean.outputs()
                        sources() shouldBe before
                    }
                    history += "build"
                    // Builds with nothing to do leave the snapshots by which the next one is skipped.
                    repeat(model.random.nextInt(3)) { history += "build again".also { model.build(this) } }
                }
            }
        }
    })
