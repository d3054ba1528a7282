/** Declares a task that puts the library's banner on each script, and zips them. */
fun releaseTask(pipeline: Pipeline, name: String) =
    pipeline.task("release", "Zip the scripts", cache = true) {
        val banner = readText("$moduleDir/banner.txt").replace("@name", name)
        src("src/**/*.js").header(banner).dest("dist").zip("$name.zip").dest("dist")
    }
