@Task("Delete the built site")
suspend fun clean() = delete("dist")

@Task("Put each page into the layout")
suspend fun pages(year: Int = 2026): FileFlow {
    val layout = readText("layout.html")
    return src("src/**/*.html")
        .mapText { page -> layout.replace("@page", page) }
        .replace("@year", "$year")
        .dest("dist")
}

@Task("Join the stylesheets, the reset first")
suspend fun styles() = src("src/css/reset.css", "src/css/*.css").concat("site.css").dest("dist")

@Task("Copy everything else")
suspend fun assets() = src("src/**", "!**/*.{html,css}").dest("dist")

@Task("Add a gzipped copy of each text file")
suspend fun compress() = src("dist/**/*.{html,css,svg}").gzip().dest("dist")

@Task("Build the site into dist")
fun build() = series(::clean, parallel(::pages, ::styles, ::assets), ::compress)

@Task
fun default() = series(::build)
