@file:Import("../modules/clean.kts")

cleanTask(pipeline, "dist/manual")

@Task("Stamp the pages with the version")
suspend fun default(release: String = "1.0") {
    needs("clean")
    src("pages/*.txt").replace("@version", release).dest("dist/manual")
}
