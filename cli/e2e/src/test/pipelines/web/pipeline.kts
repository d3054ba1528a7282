@Task
fun proxied(backend: String = "") {
    serve("site", port = 0, proxy = backend)
}

@Task
suspend fun fingerprint(keep: String = "none") =
    src("site/**").rev(keep = listOf(keep), publicPath = "/blog/").dest("public/blog")

@Task
suspend fun join() {
    val joined = src("src/*.js", sourcemaps = true).concat("all.js").header("/* top */\n")
    joined.dest("linked", sourcemaps = ".")
    joined.dest("inline", inlineSourcemaps = true)
}

@Task suspend fun shrink() = src("src/*.png").resize(width = 100).dest("dist")

@Task suspend fun minified() = src("src/*.js").minify().dest("dist")
