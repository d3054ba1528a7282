// The samples in src/test/stored were made with these tasks, so they may use only what release 0.1.0 has.

@Task(cache = true) suspend fun build() = src("src/**").mapText { it.uppercase() }.dest("dist")

@Task fun stamp() = println("last run: ${lastRun()}")

/** Writes so many files that kpipe keeps a temporary folder among them, and then waits to be killed if asked to. */
@Task(cache = true)
suspend fun parts() {
    val files =
        src("parts/*").onCompletion {
            while ((moduleDir / "hang").toFile().exists()) {
                println("waiting")
                delay(1.seconds)
            }
        }
    files.dest("copies")
}

@Task
suspend fun talk() {
    src("src/none/*").debug().drain()
    error("it fails")
}
