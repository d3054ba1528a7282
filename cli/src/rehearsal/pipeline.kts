// The build runs this once, to list the classes that a typical compilation and a typical run load.
// Those go into the class-data archives, so it should touch whatever most pipelines use.
@file:Import("module.kts")

enum class Level { LOW, HIGH }

val clean = cleanTask(pipeline, "dist")

@Task("Edit")
suspend fun edit(minify: Boolean = false, level: Level = Level.LOW, tags: List<String> = emptyList()) =
    src("**/*.{kts,txt}", "!dist", "!**/*.@(bak|tmp)")
        .replace("a", "b")
        .let { if (minify) it.mapText { text -> "${text.trim()} $level $tags" } else it }
        .mapFile { it.withExtension("txt") }
        .filter { it.size > 0 }
        .onEach { println("${it.relative} ${it.path}") }
        .dest("dist/edited")

@Task(cache = true)
suspend fun pack() {
    needs(::edit)
    val version = readText("module.kts").length.toString() + env("HOME")
    src("dist/edited/*").concat("all.txt").mapText { it + version }.gzip().dest("dist")
}

@Task
fun hello() = println("hello")

@Task
fun default() = series(clean, parallel(::pack, ::hello), suspend { delay(1) })
