@Task(cache = true) suspend fun build() = src("src/*.txt").gulp("./plugin.js", perFile = true).dest("dist")

@Task(cache = true) suspend fun whole() = src("src/*.txt").gulp("./plugin.js").dest("dist")

@Task
suspend fun two() =
    src("src/*.txt")
        .gulp(javascript("new (require('stream').PassThrough)({ objectMode: true })"))
        .gulp("./plugin.js", mapOf("fails" to true))
        .dest("dist")

@Task suspend fun call() = println("joined: " + node("node:path", "join", "a", "b").text)

@Task suspend fun missing() = node("left-out")

@Task suspend fun copy() = src("src/*.txt").dest("dist")
