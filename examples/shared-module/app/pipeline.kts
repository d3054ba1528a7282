@file:Import("../modules/clean.kts")

val clean = cleanTask(pipeline, "dist")

@Task("Join the scripts") suspend fun scripts() = src("src/*.js").concat("app.js").dest("dist")

@Task fun default() = series(clean, ::scripts)
