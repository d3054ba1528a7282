// The gulpfile as it is, with two of its tasks cached and one replaced: kpipe -f step-by-step.kts run

gulpTasks(pipeline, "gulpfile.js", cache = listOf("styles", "scripts"))

@Task("Make one sprite of the icons", cache = true)
suspend fun icons() = src("src/icons/*.svg").gulp("gulp-svgmin", perFile = true).gulp("gulp-svgstore").dest("dist")
