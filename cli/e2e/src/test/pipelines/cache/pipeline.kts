import java.io.File

object Settings {
    var greeting = ""
}

val banner = if (File("$moduleDir/banner").exists()) runBlocking { readText("banner") } else ""

fun prepare() = println("preparing")

@Task(cache = true)
suspend fun build(suffix: String = "") {
    needs(::prepare)
    Settings.greeting = env("GREETING").orEmpty()
    src("src/**").mapText { banner + Settings.greeting + it.uppercase() + suffix + args.joinToString() }.dest("dist")
}

@Task(cache = true) suspend fun pack() = src("src/**").gzip().dest("dist")

@Task suspend fun picky() = src("src/*").mapText { it.also { check(it != "broken") { "cannot parse" } } }.dest("dist")

@Task
suspend fun default() {
    needs(::picky)
    service("sh", "-c", "echo $$ > pid; echo up; exec sleep 600", readyWhen = "up")
    watch("src/*", task = ::picky)
}

@Task
fun many(): FileFlow {
    val few = fileFilter("*7.txt")
    val padded = src("src/**").mapText { it.padEnd(4000) }
    return padded.only("*3.txt") { sort() }.filter(few).sort().restore(few).size()
}

@Task
suspend fun slow() {
    delay(1500)
    println("halfway")
    delay(300)
}

enum class Level {
    LOW,
    HIGH,
}

@Task(name = "docs:deploy") fun deploy(level: Level = Level.LOW) = println(level)
