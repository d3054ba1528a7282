@Task("Prepare the web resources for the jar", cache = true)
suspend fun resources(version: String) =
    src("src/main/web/**").replace("@version", version).dest("target/generated-resources/static")
