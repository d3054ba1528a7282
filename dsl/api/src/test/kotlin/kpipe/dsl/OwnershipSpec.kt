package kpipe.dsl

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.File
import kotlinx.coroutines.flow.flowOf
import kpipe.KpipeException
import kpipe.task.Event
import kpipe.task.Pipeline
import kpipe.task.Project

/** What kpipe may replace and remove. */
class OwnershipSpec :
    FunSpec({
        val copy: suspend () -> Any? = { src("src/**", allowEmpty = true).dest("dist") }

        fun Sandbox.entries(folder: String) = sh("find $folder 2>/dev/null | sort").trim().lines()

        for (cache in listOf(true, false)) {
            scenario("no write goes through a linked folder onto a source (cache: $cache)", "src/assets/a") {
                inTask { src("src/assets", directories = true).symlink("dist", relative = true) }
                for (glob in listOf("src/**", "dist/**")) {
                    shouldThrow<KpipeException> { perform("build", cache) { src(glob).footer("!").dest("dist") } }
                        .message shouldContain "dist/assets is a link, so that would replace src/assets/a"
                }
                perform("build", cache, body = copy)
                perform("build", cache, code = "edited") {}
                read("src/assets/a") shouldBe "src/assets/a"
            }

            scenario("a task's own old link gives way to a folder, and back (cache: $cache)", "real/a", "in/b") {
                val build: suspend () -> Any? = { src("in/**", followLinks = false).dest("out") }
                link("in/l", "../real")
                perform("copy", cache, body = build)
                sh("rm in/l && mkdir in/l && echo other > in/l/a")
                perform("copy", cache, body = build)
                read("real/a") + read("out/l/a") shouldBe "real/aother\n"
                if (cache) {
                    sh("cp real/a in/l/a")
                    perform("copy", body = build)
                    sh("rm -r in/l && ln -s ../real in/l")
                    perform("copy", body = build)
                    sh("readlink out/l") + read("real/a") shouldBe "../real\nreal/a"
                }
            }

            scenario("a save during an in-place task survives (cache: $cache)", "src/a", "v") {
                val source = file("src/a")
                val version = file("v")
                shouldThrow<KpipeException> {
                        perform("format", cache) {
                            src("src/*").mapText { text -> source.writeText("saved").let { "$text!" } }.dest("src")
                        }
                    }
                    .message shouldBe
                    "task 'format' failed in dest: src/a was saved after this task read it, and has been left as it is"
                shouldThrow<KpipeException> {
                    perform("bump", cache) {
                        val old = readText("v").also { version.writeText("w") }
                        flowOf(pipeFile("v", "$old+1")).dest(".")
                    }
                }
                read("src/a") + read("v") shouldBe "savedw"
                perform("format", cache) { src("src/*").footer("1").dest("src").footer("2").dest("src") }
                read("src/a") shouldBe "saved12"
            }

            scenario(
                "a copy that a later task edits in place goes with its source (cache: $cache)",
                "src/a",
                "src/d/b",
            ) {
                fun build() {
                    perform("copy", body = copy)
                    perform("post", cache) { src("dist/**", "!**/*.gz").footer("!").dest("dist") }
                    perform("gzip") { src("dist/**", "!**/*.gz").gzip().dest("dist") }
                }
                build()
                sh("rm -r src/d")
                build()
                entries("dist") shouldBe listOf("dist", "dist/a", "dist/a.gz")
                read("dist/a") shouldBe "src/a!"
            }

            scenario("a file belongs to the task that wrote it last (cache: $cache)", "src/a", "src/b") {
                perform("one", body = copy)
                sh("mkdir other && mv src/a other")
                perform("two", cache) { src("other/**").dest("dist") }
                perform("one", body = copy)
                tree("dist") shouldBe listOf("a", "b")
            }

            scenario("a changed dirMode is applied to the task's own folders (cache: $cache)", "src/d/a", "mine/x") {
                val usual = sh("stat -c %a mine").trim()
                for (wanted in listOf("700", "750", null, "700")) {
                    perform("copy", cache, code = "$wanted") {
                        src("src/**").dest("mine/out", dirMode = wanted?.let(::mode))
                    }
                    sh("stat -c %a mine mine/out mine/out/d").trim().lines() shouldBe
                        listOf(usual, wanted ?: usual, wanted ?: usual)
                }
            }
        }

        scenario("a link that the task has just made is not written through", "real/a", "new/real/a") {
            failure { src("real", directories = true).symlink("out").let { src("new/**").dest("out") } }
                .message shouldContain "out/real, a link that this task has just made"
            read("real/a") shouldBe "real/a"
        }

        scenario("an output folder may be a link to somewhere else", "src/a", "src/b", "../far/foreign") {
            link("dist", "../far")
            cached(body = copy)
            inTask { src("dist/b").footer("!").dest("dist") }
            file("src/b").delete()
            cached(body = copy)
            tree("../far") shouldBe listOf("a", "foreign")
        }

        scenario("nothing is removed behind a folder that has become a link", "src/d/a") {
            cached(body = copy)
            sh("mv src/d kept && rm -r dist/d && ln -s ../kept dist/d")
            cached(body = copy)
            tree("kept") shouldBe listOf("a")
        }

        val deletions =
            mapOf<String, suspend () -> Any?>(
                "delete" to { delete("inbox/*") },
                "a program" to { shell("rm -f inbox/*") },
            )
        for ((how, clear) in deletions) for (time in listOf("in the task", "through needs", "in a later run")) {
            scenario("what was made from a file stays if $how removes that $time") {
                val declare: Pipeline.() -> Unit = { task("clear", body = clear) }
                for (name in listOf("a", "b", null, null)) {
                    name?.let { write("inbox/$it") }
                    cached(declare = declare) {
                        src("inbox/*", allowEmpty = true).dest("archive").concat("$name.all").dest("archive")
                        if (time == "in the task") clear() else if (time == "through needs") needs("clear")
                    }
                    if (time == "in a later run") perform("clear", cache = false, body = clear)
                }
                tree("archive") shouldBe listOf("a", "a.all", "b", "b.all")
            }
        }

        scenario("the last copy stays when the build deletes the source and each copy between", "inbox/a") {
            repeat(2) {
                perform("first") { src("inbox/*", allowEmpty = true).dest("tmp") }
                perform("second") { src("tmp/*", allowEmpty = true).dest("archive") }
                inTask { delete("tmp").also { delete("inbox/*") } }
            }
            tree("archive") shouldBe listOf("a")
        }

        for (cache in listOf(true, false)) {
            scenario("deleting files that a task makes keeps no stale output (cache: $cache)", "src/a", "src/b") {
                val declare: Pipeline.() -> Unit = {
                    task("clean") { delete("tmp") }
                    task("stage", cache = cache) { src("src/*").dest("tmp") }
                }
                val build: suspend () -> Any? = { needs(series("clean", "stage")).let { src("tmp/*").dest("dist") } }
                cached(declare = declare, body = build)
                file("src/b").delete()
                cached(declare = declare, body = build)
                tree("dist") shouldBe listOf("a")
            }
        }

        scenario("other options and other scripts remove only under their own folders", "src/a") {
            for ((folder, suffix) in listOf("en" to "1", "de" to "1", "de" to "2")) {
                cached(options = options().args(listOf(folder, suffix))) {
                    src("src/*").rename(suffix = suffix).dest("dist/$folder")
                }
            }
            cached("release", declare = { Project.of(this).nameScript("release.kts") }) { src("src/*").dest("public") }
            tree("dist") + tree("public") shouldBe listOf("de/a2", "en/a1", "a")
            file("src/a").delete()
            cached(options = options().args(listOf("empty"))) { src("src/*", allowEmpty = true).dest("dist/en") }
            tree("dist") shouldBe listOf("de/a2")
        }

        scenario("keepOld keeps outputs, also restored ones, and those that were the task's before", "src/a") {
            cached("0") { src("src/*").zip("0.zip").dest("releases") }
            for (version in listOf(0, 1, 2)) {
                val release: suspend () -> Any? = { src("src/*").zip("$version.zip").dest("releases", keepOld = true) }
                cached("kept $version", body = release)
                file("releases/$version.zip").delete()
                cached("kept $version", body = release) shouldBe "restored 1"
            }
            tree("releases") shouldBe listOf("0.zip", "1.zip", "2.zip")
        }

        scenario("an edited output does not become part of its next version", "src/a") {
            val build: suspend () -> Any? = {
                src("src/*").dest("log", append = true)
                src("src/*").dest("dist").let { src("dist/*").concat("all").dest("dist") }
            }
            cached(body = build)
            for (code in listOf("script", "script", "edited")) {
                sh("echo edit >> log/a")
                if (code == "script") sh("echo edit >> dist/all")
                cached(code, body = build)
                read("log/a") + read("dist/all") shouldBe "src/asrc/a"
            }
        }

        scenario("overwrite = false leaves an edit, and never takes a file that was there", "src/a", "src/b") {
            write("dist/b", "src/b")
            val build: suspend () -> Any? = { src("src/*", allowEmpty = true).dest("dist", overwrite = false) }
            cached(body = build)
            write("dist/a", "mine")
            cached(body = build)
            sh("rm src/*")
            cached(body = build)
            read("dist/a") + read("dist/b") shouldBe "minesrc/b"
        }

        scenario("every removal is an event with its reason", "src/a", "src/d/b", "junk/c") {
            cached(body = copy)
            sh("rm -r src/d")
            cached("edited") { delete("junk") }
            events.filterIsInstance<Event.FileRemoved>().map { "${it.path()} ${it.isFolder}: ${it.reason()}" } shouldBe
                listOf(
                    "junk/c false: the task deletes junk",
                    "junk true: the task deletes junk",
                    "dist/d/b false: its source src/d/b is gone",
                    "dist/d true: it was left empty",
                    "dist/a false: the task no longer writes it",
                    "dist true: it was left empty",
                )
        }

        scenario("claims outlast compaction, and a frame that was cut short") {
            repeat(300) { write("src/$it") }
            cached(body = copy)
            File(root, ".kpipe/outputs").run { appendBytes(readBytes().copyOf(40)) }
            write("src/late")
            cached(body = copy)
            sh("rm src/*")
            cached(body = copy)
            tree().shouldBeEmpty()
        }
    })
