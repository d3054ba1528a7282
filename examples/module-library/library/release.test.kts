@file:Import("release.kts")

test("each script gets the banner, and goes into the zip") {
    moduleTest {
        releaseTask(pipeline, "demo")
        writeFile("src/a.js", "a()")
        run("release")
        compareTransformed("src/*.js", "dist") { "/*! demo */\n$it" }
        isFound("dist/demo.zip")
    }
}
