// Calls every function of the DSL, with its defaults and with every argument, and prints what comes of it.

fun show(label: String, value: Any?) = println("$label: $value".replace("\n", "\\n"))

suspend fun FileFlow.names() = toList().map { it.relative }

suspend fun FileFlow.texts() = toList().map { "${it.relative}=${it.text()}" }

suspend fun FileFlow.content() = toList().single().bytes().toList()

suspend fun outcome(action: suspend () -> Any?) =
    try {
        "gives ${action()}"
    } catch (e: KpipeException) {
        "fails"
    }

fun put(path: String, text: String) = java.io.File(path).apply { absoluteFile.parentFile.mkdirs() }.writeText(text)

fun files(vararg pairs: Pair<String, String>): FileFlow = flow {
    for ((name, text) in pairs) emit(pipeFile(name, text))
}

fun two() = files("x/b.txt" to "bee", "a.js" to "ay")

fun permissions(path: String): String =
    java.nio.file.attribute.PosixFilePermissions.toString(
        java.nio.file.Files.getPosixFilePermissions(java.nio.file.Path.of(path))
    )

class Heard {
    val events = java.util.concurrent.CopyOnWriteArrayList<Event>()

    /** Says whether the action logged and whether it warned, since the wording may change. */
    suspend fun during(action: suspend () -> Any?): String {
        events.clear()
        val result = outcome(action)
        return "$result, logs ${events.count { it is Event.Log }}, warns ${events.any { it is Event.Warning }}"
    }
}

suspend fun reading(heard: Heard) {
    put("in/a.txt", "a")
    put("in/sub/B.txt", "b")
    put("in/.hidden", "h")
    java.io.File("latin.txt").writeBytes(byteArrayOf(0xE9.toByte()))
    java.nio.file.Files.createSymbolicLink(java.nio.file.Path.of("link.txt"), java.nio.file.Path.of("in/a.txt"))
    show("src", src("in/**").texts())
    show("src !", src("in/**", "!**/sub").names())
    show("src base", src(globs = arrayOf("in/*.txt"), base = ".").names())
    show("src dot", src("in/*", dot = true).names())
    show("src missing", outcome { src("none").names() })
    show("src allowEmpty", heard.during { src("none", "none/*", allowEmpty = true).names() })
    show("src utf-8", outcome { src("latin.txt").texts() })
    show("src charset", src("latin.txt", charset = Charsets.ISO_8859_1).single().text().single().code)
    show("src read", listOf(src("in/a.txt"), src("in/a.txt", read = false)).map { it.single().hasContents() })
    show("src buffer", listOf(src("in/a.txt"), src("in/a.txt", buffer = false)).map { it.single().isStream })
    show("src since", src("in/*", since = java.time.Instant.now().plusSeconds(3600)).names())
    put("code/a.js", "one()\n")
    show(
        "src sourcemaps",
        listOf(src("code/a.js"), src("code/a.js", sourcemaps = true)).map { it.single().sourceMap != null },
    )
    show(
        "src followLinks",
        listOf(src("link.txt"), src("link.txt", followLinks = false)).map { it.single().linkTarget },
    )
    show("src directories", src("in/*", directories = true).names())
    show("src ignoreCase", listOf(false, true).map { src("in/sub/b.*", allowEmpty = true, ignoreCase = it).names() })
    show("readText", readText("in/a.txt") + readText(path = "latin.txt", charset = Charsets.ISO_8859_1).single().code)
    show("env", listOf(env("CALLER_WORD"), env(name = "CALLER_UNSET")))
    show(
        "pipeFile",
        flowOf(pipeFile(relative = "t", text = "text"), pipeFile(relative = "b", bytes = byteArrayOf(65))).texts(),
    )
    show("mode", listOf(mode("755"), mode(text = "rw-r--r--")))
    val key: AttributeKey<Int> = attributeKey<Int>(name = "count")
    show("attributeKey", pipeFile("a", "").withAttribute(key, 3).attributes.get(key))
}

suspend fun writing() {
    show("dest", two().dest("out").texts())
    files("a.js" to "new").dest("out")
    show("dest overwrites", readText("out/a.js"))
    files("a.js" to "newer").dest("out", overwrite = false)
    files("a.js" to "+").dest("out", append = true)
    show("dest overwrite, append", readText("out/a.js"))
    two().dest("private", mode("600"), mode("700"), true, false, false, null, false)
    show("dest modes", permissions("private/a.js") + " " + permissions("private/x"))
    java.io.File("in/a.txt").setLastModified(1_000_000_000_000)
    src("in/a.txt").dest("now")
    src("in/a.txt").dest(dir = "then", mode = null, dirMode = null, preserveTimes = true)
    show(
        "dest preserveTimes",
        listOf("now", "then").map { java.io.File("$it/a.txt").lastModified() == 1_000_000_000_000 },
    )
    src("code/a.js", sourcemaps = true).dest("unmapped")
    src("code/a.js", sourcemaps = true).dest("mapped", sourcemaps = "maps")
    src("code/a.js", sourcemaps = true).dest("inlined", inlineSourcemaps = true)
    show("dest sourcemaps", src("unmapped/**", "mapped/**", base = ".").names() + readText("mapped/a.js").trim())
    show("dest inlineSourcemaps", "sourceMappingURL=data:" in readText("inlined/a.js"))
    two().dest { "by/${it.extension}" }
    two()
        .dest(
            mode = mode("600"),
            dirMode = mode("700"),
            overwrite = true,
            append = false,
            preserveTimes = false,
            sourcemaps = null,
            inlineSourcemaps = false,
            dir = { "by/all" },
        )
    show("dest by file", src("by/**").names() + permissions("by/all/a.js"))
    src("in/a.txt").symlink("links/1")
    src("in/a.txt").symlink(dir = "links/2", relative = true)
    src("in/a.txt").symlink { "links/3" }
    src("in/a.txt").symlink(relative = true, dir = { "links/4" })
    show("symlink", src("links/**", followLinks = false).toList().map { it.linkTarget!!.startsWith("/") })
    put("old/a", "")
    put("old/.b", "")
    delete("old/*")
    show("delete", java.io.File("old").list()!!.toList())
    delete(globs = arrayOf("old/*"), dot = true)
    show("delete dot", java.io.File("old").list()!!.toList())
    put("../outside", "")
    show("delete outside", outcome { delete("../outside") })
    delete("../outside", force = true)
    show("delete force", java.io.File("../outside").exists())
}

suspend fun editing(heard: Heard) {
    show("mapFile", two().mapFile(transform = { if (it.extension == "js") null else it.withText("!") }).texts())
    show("mapText", two().mapText(edit = { it.uppercase() }).texts())
    show("replace", two().replace("e", "$1").replace(old = "a", new = "o").texts())
    show("replace regex", two().replace(Regex("(e+)"), "<$1>").replace(regex = Regex("y"), new = "i").texts())
    show(
        "replace function",
        two()
            .replace(regex = Regex("e"), transform = { "${it.range.first}" })
            .replace(old = "y", transform = { it.value + "$" })
            .texts(),
    )
    show("header, footer", two().header(text = "[").footer(text = "]").texts())
    show("concat", two().concat("all").texts() + two().concat(name = "all", separator = "+").texts())
    show("rename", two().rename().names() + two().rename("md", "p-", "-s", "d").names())
    show("rename named", two().rename(extension = "md", prefix = "p-", suffix = "-s", dir = "d").names())
    show("rename function", two().rename { "$it.1" }.rename(transform = { "$it.2" }).names())
    show("flatten", two().flatten().names())
    show("sort", two().sort().names() + two().sort(order = compareByDescending { it.name }).names())
    show("plus", (two() + files("c" to "")).plus(other = files("d" to "")).names())
    show("chmod", listOf(two().chmod(mode = "700"), two().chmod(mode = 0b110_000_000)).map { it.first().mode })
    show("debug", heard.during { two().debug().debug(title = "t").drain() })
    show("size", listOf(two().size(), two().size(title = "t", showFiles = true)).map { heard.during { it.drain() } })
}

suspend fun filtering() {
    fun mixed() = files("a.js" to "", "B.JS" to "", ".c.js" to "", "d.txt" to "")
    show("filter", mixed().filter("*.js").names())
    show("filter named", mixed().filter(globs = arrayOf("*.js"), dot = true, ignoreCase = true).names())
    show("only", mixed().only("*.js") { header("!") }.texts())
    show(
        "only named",
        mixed().only(globs = arrayOf("*.js"), dot = true, ignoreCase = true, steps = { header("!") }).texts(),
    )
    show("only predicate", mixed().only(predicate = { it.stem == "d" }, steps = { header("!") }).texts())
    show("only filter", mixed().only(filter = fileFilter("*.js"), steps = { header("!") }).texts())
    val scripts: FileFilter = fileFilter(globs = arrayOf("*.js"), dot = true, ignoreCase = true)
    show("restore", mixed().filter(filter = scripts).header("!").restore(filter = scripts).texts())
    val texts = fileFilter(predicate = { it.extension == "txt" })
    show("rejected", listOf(mixed().filter(texts).names(), texts.rejected.names()))
}

suspend fun expecting(heard: Heard) {
    suspend fun check(label: String, flow: FileFlow) = show(label, heard.during { flow.count() })
    check("expect", two().expect("*.js", "*.txt"))
    check("expect unexpected", two().expect("*.js"))
    check("expect reportUnexpected", two().expect(globs = arrayOf("*.js"), reportUnexpected = false))
    check("expect missing", two().expect("*", "*.md"))
    check("expect reportMissing", two().expect("*", "*.md", reportMissing = false))
    check("expect checkRealFile", two().expect("*", checkRealFile = true))
    check("expect errorOnFailure", two().expect("*.js", errorOnFailure = false))
    check("expect silent", two().expect("*", silent = true))
    check("expect verbose", two().expect("*", verbose = true))
    check(
        "expect rules",
        two()
            .expect(
                rules = {
                    file("*.js")
                    file("*.txt", "ee", Regex("^b")) { it.size == 3L }
                    each(tester = { true })
                }
            ),
    )
    check("expect contains", two().expect("*") { file(glob = "*.js", contains = "z") })
    check("expect matches", two().expect("*") { file(glob = "*.js", matches = Regex("z")) })
    check("expect tester", two().expect("*") { file(glob = "*.js", tester = { "it is wrong" }) })
    check("expectReal", src("in/a.txt").expectReal("*.txt"))
    check(
        "expectReal named",
        two()
            .expectReal(
                globs = arrayOf("*.js"),
                reportUnexpected = false,
                reportMissing = false,
                errorOnFailure = false,
                silent = false,
                verbose = false,
                rules = {},
            ),
    )
}

suspend fun hooksAndSources() {
    val calls = java.util.concurrent.ConcurrentSkipListSet<String>()
    two()
        .forEach(action = { calls += "each ${it.name}" })
        .forEach({ calls += "each1 ${it.name}" }, { calls += "each2 ${it.name}" })
        .forFirst(action = { calls += "first ${it.name}" })
        .forFirst({ calls += "first1 ${it.name}" }, { calls += "first2 ${it.name}" })
        .atEnd(action = { calls += "end" })
        .atEnd({ calls += "end1" }, { calls += "end2" })
        .drain()
    show("hooks", calls)
    show("fromFactory", fromFactory(factory = { 1 }).toList() + fromFactory<Int> { null }.toList())
    show("fromCallback", fromCallback<Int>(start = { done -> done(null, 2) }).toList())
    show("gather", flowOf("a", byteArrayOf(66)).gather(relative = "g").texts())
    show("writeTo", okio.Buffer().also { flowOf("a", "b").writeTo(sink = it) }.readUtf8())
    flowOf("writeToStdout: ", "ab\n").writeToStdout()
}

suspend fun stages() {
    var closed = false
    val sum: Stage<Int, Int> = stage {
        var total = 0
        onItem(handler = { total += it })
        onUpstreamError(handler = { emit(-1) })
        onEnd(handler = { emit(total) })
        onClose(handler = { closed = true })
    }
    val text = stage<Int, String>(name = "text", build = { onItem { emit("<$it>") } })
    show("stage", listOf(sum.name(), text.name(), flowOf(1, 2).pipe(sum then text).toList(), closed))
    show("onUpstreamError", flow { emit(1).also { error("no") } }.pipe(stage = sum).toList())
    val upper: FileStep = filePlugin("kpipe-upper") { it.withText(it.text().uppercase()) }
    val pass = plugin("kpipe-pass") {}
    show("plugins", two().pipe(upper).pipe(pass).texts())
    show("plugin names", listOf(outcome { plugin("x") {} }, outcome { filePlugin("x") { it } }))
    show("plugin streams", listOf(pass, upper).map { outcome { src("in/a.txt", buffer = false).pipe(it).names() } })
    val forStreams =
        listOf(
            plugin(
                name = "x",
                homeMade = true,
                streamSupport = true,
                bufferSupport = false,
                showStack = false,
                showProperties = true,
                build = {},
            ),
            filePlugin(
                name = "x",
                homeMade = true,
                streamSupport = true,
                bufferSupport = false,
                showStack = false,
                showProperties = true,
                transform = { it },
            ),
        )
    show("plugin streamSupport", forStreams.map { src("in/a.txt", buffer = false).pipe(it).names() })
    show("plugin bufferSupport", forStreams.map { outcome { two().pipe(it).names() } })
    val failing =
        listOf(
            plugin("kpipe-a") { onItem { error("no") } },
            plugin("b", true, false, true, true, false) { onItem { error("no") } },
            filePlugin("kpipe-c") { error("no") },
            filePlugin("d", true, false, true, true, false) { error("no") },
        )
    for (each in failing) {
        val failure = runCatching { src("in/a.txt").pipe(each).drain() }.exceptionOrNull() as PluginException
        show("PluginException", listOf(failure.plugin, failure.file, failure.showStack))
    }
}

suspend fun archives() {
    val random = java.util.Random(1)
    val long = files("a.txt" to List(20_000) { "w${random.nextInt(40)}" }.joinToString(" "))
    show("gzip", long.gzip().names() + (1..9).filter { long.gzip(level = it).content() == long.gzip().content() })
    show(
        "brotli",
        long.brotli().names() + (9..11).filter { long.brotli(quality = it).content() == long.brotli().content() },
    )
    show("gunzip", listOf(two().gzip().gunzip().texts(), outcome { long.gzip().gunzip(maxBytes = 9).texts() }))
    show("zip", two().zip(name = "a.zip").names() + two().zip("a.zip").unzip().texts())
    show("tar", two().tar(name = "a.tgz").names() + two().tar("a.tgz").untar().texts())
    for ((bytes, entries) in listOf(9L to 2, 2L to 9, 9L to 1)) {
        show("unzip limits", outcome { two().zip("a.zip").unzip(maxBytes = bytes, maxEntries = entries).count() })
        show("untar limits", outcome { two().tar("a.tar").untar(maxBytes = bytes, maxEntries = entries).count() })
    }
}

suspend fun programs() {
    val word = mapOf("WORD" to "given")
    exec("sh", "-c", "echo exec > said")
    exec(argv = arrayOf("sh", "-c", "echo \$WORD >> ../said"), dir = "in", env = word)
    shell("echo shell >> said")
    shell(commandLine = "echo \$WORD >> ../said", dir = "in", env = word)
    show("exec, shell", listOf(readText("said"), outcome { exec("false") }))
    show("command", two().command("tr", "a-z", "A-Z").command("cp", "{in}", "{out}").texts())
    show(
        "command named",
        two().command(argv = arrayOf("sh", "-c", "cat - a.txt; printf \$WORD"), dir = "in", env = word).texts(),
    )
    val argv = arrayOf("sh", "-c", "echo \$WORD > up; echo ready >&2; exec sleep 60")
    val services =
        listOf(
            service("sleep", "60"),
            service(argv = argv, readyWhen = "ready", dir = "out", env = word, timeout = 1.minutes),
            service(*argv, readyWhen = Regex("r.ady")),
            service(argv = argv, readyWhen = Regex("r.ady"), dir = "out", env = word, timeout = 50.seconds),
            service("sleep", "60", readyWhen = Ready.onceStarted()),
            service(
                argv = arrayOf("sleep", "60"),
                readyWhen = Ready.onceStarted(),
                dir = "out",
                env = word,
                timeout = 50.seconds,
            ),
            service("sleep", "60") { true },
        )
    show("service", listOf(readText("out/up"), services.all { ProcessHandle.of(it.pid()).isPresent }))
    services.forEach { it.close() }
    show(
        "service timeout",
        outcome {
            service(
                argv = arrayOf("sleep", "60"),
                dir = ".",
                env = word,
                timeout = 50.milliseconds,
                readyWhen = { false },
            )
        },
    )
}

suspend fun web() {
    put("sheets/_colour.scss", "\$c: red;")
    show("sass", files("a.scss" to "a { b { c: d } }").sass().texts())
    show(
        "sass named",
        files("a.scss" to "@use 'colour'; a { b: colour.\$c }")
            .sass(style = "compressed", loadPaths = listOf("sheets"), quietDeps = true)
            .texts(),
    )
    val script = files("a.ts" to "export const value: number = X ?? 1")
    show("transpile", script.transpile().texts())
    show("transpile named", script.transpile(target = "es2017", format = "esm", flags = listOf("--define:X=Y")).texts())
    show("transpileCss", files("a.css" to "a { inset: 0 }").transpileCss(browsers = arrayOf("chrome80")).texts())
    val plain = files("a.js" to "f( X ?? 1 )")
    show("minify", plain.minify().texts() + plain.minify(target = "es2017", flags = listOf("--define:X=Y")).texts())
    put("code/main.js", "import { n } from './n.js'; f(n ?? X)")
    put("code/n.js", "export let n = g()")
    show("bundle", src("code/main.js").bundle().minify().texts())
    show(
        "bundle named",
        src("code/main.js").bundle(format = "esm", target = "es2017", flags = listOf("--define:X=Y")).minify().texts(),
    )
    val site = files("a.css" to "a{}", "b.css" to "b{}", "i.html" to "<link href=\"a.css\">")
    show("rev", site.rev().names() + site.rev().filter("*.html").texts())
    show("rev named", site.rev(manifest = null, keep = listOf("b.css")).names())
    val page = files("p.md" to "---\ntitle: A & B\n---\n*hi*\n").frontMatter()
    show("frontMatter", page.single().frontMatter)
    put("one.html", "{{ title }}|{{ content }}")
    put("two.html", "{{ year }}")
    show(
        "template",
        page.markdown().template("one.html").texts() +
            page.template(layout = "two.html", values = mapOf("year" to 2026)).texts(),
    )
    val picture = java.awt.image.BufferedImage(80, 40, java.awt.image.BufferedImage.TYPE_INT_RGB)
    javax.imageio.ImageIO.write(picture, "jpg", java.io.File("p.jpg"))
    val photo = src("p.jpg")
    val resized =
        listOf(photo.resize(20), photo.resize(height = 4), photo.resize(width = 40, height = 5, quality = 0.5))
    show(
        "resize",
        resized.map { javax.imageio.ImageIO.read(it.single().bytes().inputStream()).run { "${width}x$height" } },
    )
    show(
        "resize quality",
        listOf(0.8, 0.85, 0.9).filter { photo.resize(20, null, it).content() == photo.resize(20).content() },
    )
    fun visit(url: String) = url.substringBeforeLast(':') + " " + java.net.URI(url).resolve("/a.txt").toURL().readText()
    show("serve", serve("in", 0).use { visit(it.url) })
    show("serve named", serve(dir = "in", port = 0, host = "127.0.0.1").use { visit(it.url) })
}

val trail = java.util.concurrent.CopyOnWriteArrayList<String>()

fun first() = trail.add("first")

suspend fun second() = trail.add("second")

@Task("Described", "renamed", true) fun marked(count: Int = 1) = trail.add("marked $count")

fun describe(task: TaskRef) = "${task.name} '${task.description}' ${task.options.map { it.name }}"

/** Watchers start their tasks only between runs, so a pipeline of its own runs these. */
fun watching() {
    val batches = java.util.concurrent.LinkedBlockingQueue<String>()
    fun next() = batches.poll(60, java.util.concurrent.TimeUnit.SECONDS)
    put("watched/a", "")
    Pipeline.create(java.nio.file.Path.of("watched").toAbsolutePath()).use { own ->
        own.task("arm") {
            watch("b") { changes -> batches.add("${changes.map { it.kind() to it.path() }}") }
            watch("c", task = suspend { batches.add("ran for c") })
            watch(
                globs = arrayOf("a"),
                events = setOf(Change.Kind.ADDED),
                delay = 1.milliseconds,
                queue = false,
                ignoreInitial = false,
                polling = true,
                onChange = { batches.add("initial ${it.map(Change::path)}") },
            )
            watch(
                globs = arrayOf("a"),
                task = suspend { batches.add("a is gone") },
                events = setOf(Change.Kind.REMOVED),
                delay = 1.milliseconds,
                queue = true,
                ignoreInitial = true,
                polling = true,
            )
        }
        own.run("arm")
        show("watch ignoreInitial", next())
        java.io.File("watched/b").createNewFile()
        show("watch onChange", next())
        java.io.File("watched/c").createNewFile()
        show("watch task", next())
        java.io.File("watched/a").delete()
        show("watch events", next())
    }
}

fun tasks() {
    put("own/app/in.txt", "1")
    Pipeline.create(java.nio.file.Path.of("own").toAbsolutePath()).use { own ->
        fun run(label: String, vararg names: String) {
            trail.clear()
            for (name in names) own.run(name)
            show(label, trail)
        }
        own.on { if (it is Event.TaskSkipped) trail.add("skipped ${it.task()}") }
        val declared =
            listOf(
                own.task("a") { trail.add("a, run before: ${lastRun() != null}") },
                own.task("b", "Bee", false) { trail.add("b") },
                own.task(
                    name = "c",
                    description = "Sea",
                    cache = true,
                    body = {
                        inputs(globs = arrayOf("app/in.txt"))
                        outputs(globs = arrayOf("copy.txt"))
                        exec("cp", "app/in.txt", "copy.txt")
                    },
                ),
                own.task(
                    name = "functions",
                    description = "Plan",
                    plan = series(::first, parallel(::second), named(name = "b")),
                ),
                own.task("names", "", series(names = arrayOf("b", "a"))),
                own.task("both", "", parallel(names = arrayOf("b", "b"))),
                own.task("needy") {
                    needs(tasks = arrayOf(::second))
                    needs(names = arrayOf("b"))
                },
                own.task(::marked),
                own.task(function = ::marked, name = "other", description = "Other", cache = false),
                own.namespace(name = "plain").task("read") { trail.add(readText("app/in.txt")) },
                own.namespace(name = "app", dir = "app").task("read") { trail.add(readText("in.txt")) },
            )
        show("task", declared.map(::describe))
        run("lastRun", "a", "a")
        run("cache", "b", "b", "c", "c")
        run("series, parallel", "functions", "names", "both")
        run("needs", "needy")
        run("function", "other", "other")
        run("namespace", "plain:read", "app:read")
    }
}

fun addCalls(pipeline: Pipeline) {
    val heard = Heard()
    pipeline.on { heard.events += it }
    pipeline.task("calls") {
        reading(heard)
        writing()
        editing(heard)
        filtering()
        expecting(heard)
        hooksAndSources()
        stages()
        archives()
        programs()
        web()
        kotlin.concurrent.thread { tasks().also { watching() } }.join()
    }
}
