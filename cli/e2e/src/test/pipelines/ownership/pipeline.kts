@Task(cache = true) suspend fun copy() = src("src/**").dest("dist")

@Task
suspend fun clash(first: String, second: String) =
    src("src/*.txt").rename { if (it == "a.txt") first else second }.dest("two")

@Task suspend fun lower() = src("src/*.txt").rename("TXT").dest("src")

@Task(cache = true) suspend fun script() = src("app/main.js").bundle().dest("dist")

@Task(cache = true) suspend fun sheet() = src("app/main.scss").sass(loadPaths = listOf("lib")).dest("dist")

@Task(cache = true)
suspend fun format() =
    src("src/*").command("sh", "-c", "if [ -e save ]; then mv save src/a; fi; tr a-z A-Z").dest("src")
