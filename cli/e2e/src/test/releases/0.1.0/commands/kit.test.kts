// Calls every function of the test kit, with its defaults and with every argument.

val limit = 30.seconds

test("flows") {
    val numbers = flowOf(1, 2, 3)
    numbers.shouldProduce(1, 2, 3)
    numbers.shouldProduce(expected = arrayOf(1, 2, 3), timeout = limit)
    numbers.shouldProduceExactly(1, 2, 3)
    numbers.shouldProduceExactly(expected = arrayOf(1, 2, 3), timeout = limit)
    numbers.shouldEventuallyProduce(2)
    numbers.shouldEventuallyProduce(expected = arrayOf(1, 3), timeout = limit)
    numbers.shouldProduce { if (it < 3) Verdict.WAIT else Verdict.DONE }
    shouldThrow<AssertionError> { numbers.shouldProduce(timeout = limit, judge = { Verdict.WRONG }) }
    shouldThrow<AssertionError> { numbers.shouldProduce(1, 2) }
    val failing = flow<Int> { error("no") }
    failing.shouldFailWith<IllegalStateException>().message shouldBe "no"
    failing.shouldFailWith<IllegalStateException>(timeout = limit).message shouldBe "no"
    val upper = filePlugin("kpipe-upper") { it.withText(it.text().uppercase()) }
    upper.on(inputs = arrayOf(pipeFile("a.txt", "a"))).shouldProduce(mapOf("extension" to "txt", "text" to "A"))
}

test("modules and files") {
    moduleTest { listFiles("**").shouldBeEmpty() }
    moduleTest(
        sources = listOf("in.txt"),
        body = {
            pipeline.task("build") {
                src("src/*", sourcemaps = true).transpile("es2017").dest("dist", sourcemaps = ".")
            }
            pipeline.task("upper") { src("in.txt").mapText { it.uppercase() }.dest("upper") }
            writeFile(path = "src/a.js", text = "f(1)\n")
            writeFile(path = "b.bin", bytes = byteArrayOf(65))
            run("build").isSuccess shouldBe true
            run(tasks = arrayOf("upper"), options = emptyMap())
            events.filterIsInstance<Event.TaskStarted>().map { it.task() } shouldBe listOf("build", "upper")
            compareTransformed(glob = "in.txt", dest = "upper", transform = { it.uppercase() })
            compareTranspiled("src/*", "dist")
            compareTranspiled(glob = "src/*", dest = "dist", target = "es2017")
            hasSourcemap(glob = "src/*", dest = "dist")
            readFile(path = "b.bin") shouldBe "A"
            listFiles(globs = arrayOf("dist/*")) shouldBe listOf("dist/a.js", "dist/a.js.map")
            snapshot(globs = arrayOf("**/*.txt", "b.bin", "src/*"))
            touchFile(path = "in.txt")
            writeFile("b.bin", "B")
            dir.resolve("src/a.js").toFile().setLastModified(1_000_000)
            isNewer(globs = arrayOf("in.txt"))
            isOlder(globs = arrayOf("src/a.js"))
            isSameContent(globs = arrayOf("in.txt"))
            isChangedContent(globs = arrayOf("b.bin"))
            isUntouched(globs = arrayOf("upper/*"))
            deleteFile(path = "b.bin")
            isDeleted(globs = arrayOf("b.bin"))
            isFound(globs = arrayOf("in.txt"))
            withClue("a check can fail") { shouldThrow<AssertionError> { isFound("b.bin") } }
        },
    )
}

test("processes") {
    moduleDir.name shouldBe "project"
    pipelineTest {
        isFound("pipeline.kts", "module.kts")
        isDeleted("in.txt")
        kpipe("--version") { timeout shouldBe 2.minutes }
    }
    pipelineTest(
        script = "pipeline.kts",
        sources = listOf("in.txt", "repository/**"),
        timeout = 3.minutes,
        body = {
            run("hello")
            run(
                arguments = arrayOf("broken"),
                env = mapOf("NO_COLOR" to "1"),
                checks = {
                    never(text = "Finished")
                    never(regex = Regex("^hello$"))
                    message(text = "Starting 'broken'")
                    message(regex = Regex("it is \\w+"))
                    exits(code = 1)
                    output shouldContain "mend it"
                },
            )
            kpipe(
                arguments = arrayOf("watch", "copy", "--poll"),
                env = emptyMap(),
                launcher = listOf("${kpipeLauncher()}"),
                checks = {
                    timeout = limit
                    message("Finished 'copy'")
                    idle()
                    ProcessHandle.of(pid).isPresent shouldBe true
                    writeFile("in.txt", "edited")
                    parallel(queues = arrayOf(listOf("Changed: in.txt", Regex("Finished 'copy'"))))
                    readFile("out/in.txt") shouldBe "edited"
                },
            )
        },
    )
}
