// Each program runs traced with nothing declared, and untraced with its files declared.

@Task(cache = true) suspend fun tsc() = exec("tsc")

@Task(cache = true) suspend fun gulp() = exec("gulp", "gzip")

@Task(cache = true)
suspend fun tscUntraced() {
    inputs("input/lodash-es/*.js", "tsconfig.json")
    outputs("out/tsc/**")
    exec("tsc", trace = false)
}

@Task(cache = true)
suspend fun gulpUntraced() {
    inputs("input/**/*.{svg,js,css,scss}", "gulpfile.js")
    outputs("out/gulp/**")
    exec("gulp", "gzip", trace = false)
}

// The work of gulp's task, with kpipe's own steps.
@Task(cache = true) suspend fun gzip() = src("input/**/*.{svg,js,css,scss}").gzip().dest("out/gzip")
