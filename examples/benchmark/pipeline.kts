fun all() = src("input/**", dot = true)

fun texts() = src("input/**/*.{svg,js,css,scss}")

@Task
fun print() = println("hello")

@Task
suspend fun copy() = all().dest("out/kpipe")

@Task
suspend fun replace() = texts().replace("Font Awesome", "Fine Icons").dest("out/kpipe")

@Task
suspend fun gzip() = texts().gzip().dest("out/kpipe")
