fun all() = src("input/**", dot = true)

fun texts(folder: String = "input") = src("$folder/**/*.{svg,js,css,scss}")

@Task fun print() = println("hello")

@Task suspend fun copy(from: String = "input") = src("$from/**", dot = true).dest("out/kpipe")

@Task suspend fun steps() = (1..10).fold(all()) { files, _ -> files.mapFile { it } }.dest("out/steps")

@Task suspend fun replace(from: String = "input") = texts(from).replace("Font Awesome", "Fine Icons").dest("out/kpipe")

@Task suspend fun gzip(from: String = "input") = texts(from).gzip().dest("out/kpipe")

@Task(cache = true) suspend fun cached(from: String = "input") = texts(from).gzip().dest("out/cached")

@Task(cache = true) suspend fun large() = texts("tenfold").gzip().dest("out/large")

@Task suspend fun zip() = all().zip("all.zip").dest("out/kpipe")

@Task suspend fun sass() = src("input/bootstrap/scss/bootstrap.scss").sass().dest("out/kpipe")

@Task suspend fun minify() = src("input/lodash-es/*.js", sourcemaps = true).minify().dest("out/kpipe", sourcemaps = ".")

@Task
suspend fun rev() =
    src("input/{bootstrap/dist,fontawesome-free/{css,webfonts,svgs/regular}}/**", base = "input")
        .rev(manifest = null)
        .dest("out/kpipe")
