@file:Import("release.kts", from = "git+../library#v1.0")

releaseTask(pipeline, "shop")
