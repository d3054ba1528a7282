@file:Repository("repository", id = "local")
@file:DependsOn("org.example:words:1.0")
@file:Import("module.kts")
@file:Import("published.kts", from = "org.example:words:1.0")

enum class Level {
    LOW,
    HIGH,
}

@Task("Copy the text", "copy", true) suspend fun copyText() = src("in.txt").dest("out")

@Task(description = "Print the options", name = "options", cache = false)
fun printOptions(
    loud: Boolean = false,
    outDir: String = "dist",
    count: Int = 1,
    level: Level = Level.LOW,
    tag: List<String> = emptyList(),
    note: String?,
) = println("$loud $outDir $count $level $tag $note $args")

@Task fun hello() = println("hello")

@Task fun broken(): Unit = throw KpipeException("it is broken", "mend it")

@Task fun leave(): Unit = exitProcess(7)

@Task fun modules() = println("${moduleDir.name} $fromModule $published")

val meeting = CompletableDeferred<Outcome>()

@Task suspend fun wait() = println(withTimeout(1.minutes) { meeting.await() })

@Task fun arrive() = meeting.complete(Outcome.SUCCEEDED)

@Task fun default(): Plan = series(::hello, parallel(::copyText))

pipeline.namespace("a").task("name") { println("in a") }

pipeline.namespace("a").namespace("b").task("name") { println("in b") }
