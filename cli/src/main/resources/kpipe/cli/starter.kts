// `kpipe tasks` lists these tasks, and `kpipe run` runs the one named default.

@Task("Copy src to dist, with the greeting filled in")
suspend fun build(greeting: String = "Hello") {
    val written = src("src/**", allowEmpty = true).replace("@greeting", greeting).dest("dist")
    println("$greeting from kpipe! Files copied from src to dist: ${written.count()}")
}

@Task("Delete dist") suspend fun clean() = delete("dist")

@Task("Build") fun default() = series(::build)
