@Task("Put each Markdown page into the layout", cache = true)
suspend fun pages(year: Int = 2026) =
    src("src/**/*.md").frontMatter().markdown().template("layouts/page.html", mapOf("year" to year)).dest("build")

@Task("Compile the stylesheets", cache = true)
suspend fun styles() =
    src("src/**/*.scss", sourcemaps = true)
        .sass()
        .transpileCss("chrome90", "firefox90", "safari14")
        .minify()
        .dest("build", sourcemaps = ".")

@Task("Bundle the script", cache = true)
suspend fun scripts() =
    src("src/js/main.ts", base = "src", sourcemaps = true)
        .bundle(target = "es2018")
        .minify()
        .dest("build", sourcemaps = ".")

@Task("Shrink the photos, and copy the other images", cache = true)
suspend fun images() = src("src/img/**", base = "src").resize(width = 960).dest("build")

@Task("Build the site into build, with plain names") fun preview() = parallel(::pages, ::styles, ::scripts, ::images)

@Task("Build the site into dist, with fingerprints and gzipped copies", cache = true)
suspend fun build(): FileFlow {
    needs(::preview)
    return src("build/**")
        .rev()
        .dest("dist")
        .expect("dist/index.html", reportUnexpected = false, silent = true)
        .filter("*.{html,css,js,svg}")
        .gzip()
        .dest("dist")
}

@Task("Serve the site, and rebuild and reload it on each save")
fun dev(port: Int = 3000) {
    serve("build", port)
    watch("src/**", "layouts/**", task = ::preview, ignoreInitial = false)
}

@Task("Delete all that was built") suspend fun clean() = delete("build", "dist")

@Task fun default() = series(::build)
