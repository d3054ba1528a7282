// The same gulp plugins as in plugins.gulpfile.js. A task whose name ends in Whole has one worker, as gulp has one
// process.

fun lodash(perFile: Boolean) =
    src("input/lodash-es/*.js", sourcemaps = true).gulp("gulp-terser", mapOf("module" to true), perFile = perFile)

fun sheets(perFile: Boolean) =
    src("input/bootstrap/dist/css/*.css", sourcemaps = true)
        .gulp("gulp-postcss", javascript("[require('autoprefixer')()]"), perFile = perFile)

@Task(cache = true) suspend fun terser() = lodash(perFile = true).dest("out/plugins", sourcemaps = ".")

@Task(cache = true) suspend fun terserWhole() = lodash(perFile = false).dest("out/plugins", sourcemaps = ".")

@Task(cache = true) suspend fun postcss() = sheets(perFile = true).dest("out/plugins", sourcemaps = ".")

@Task(cache = true) suspend fun postcssWhole() = sheets(perFile = false).dest("out/plugins", sourcemaps = ".")
