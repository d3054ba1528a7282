@file:Repository("../repository")
@file:Import("release.kts", from = "org.example:release-tasks:1.0")

// One module serves each package of the monorepo: kpipe run '*:release'
for (name in listOf("admin", "web")) releaseTask(pipeline.namespace(name, "packages/$name"), name)
