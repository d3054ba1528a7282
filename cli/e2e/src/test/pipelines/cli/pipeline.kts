@Task("Say how it was called")
fun build(prod: Boolean = false, outDir: String = "dist") = println("build $prod $outDir $args")

@Task fun deploy(force: Boolean = false, dryRun: Boolean = false) = println("deploy $force $dryRun")

fun secret(word: String = "none") = println("secret $word")

@Task suspend fun indirect() = needs(::secret)

@Task("Both") fun default() = series(::build, parallel(::indirect))

@Task suspend fun copy() = src("src/**").dest("dist")

@Task suspend fun edit() = src("src/**").replace("a", "b").dest("dist")

@Task
fun picky() =
    src("src/*").mapText { text ->
        require(text != "bad") { "not this one" }
        text
    }

@Task
fun forgets() {
    src("src/*").gzip()
}

@Task fun quits(): Unit = exitProcess(0)

@Task fun library(): Any? = System::class.java.getMethod("exit", Int::class.java).invoke(null, 0)

@Task fun recurses(): Int = recurses() + 1

@Task suspend fun lingers() = shell("sleep 600 & echo $! > child; echo ready; wait")

@Task
suspend fun writes() = flow {
    emit(pipeFile("log", "half"))
    println("writing")
    awaitCancellation()
}
    .dest("dist", append = true)

@Task
suspend fun fails() {
    while (java.io.File("dist").list().isNullOrEmpty()) delay(5)
    error("boom")
}

@Task fun race() = series(parallel(::writes, ::fails), ::build)

@Task suspend fun locale() = shell("echo \"locale=\${LC_ALL-unset}\"")
