package kpipe.task

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import kpipe.KpipeException

class JavaApiSpec :
    FunSpec({
        test("a Java program declares and runs tasks and flows") {
            val root = tempdir()
            root.resolve("src").mkdir()
            for (name in listOf("a", "b")) root.resolve("src/$name.txt").writeText("$name @name")
            root.resolve("footer").writeText("!")
            val result =
                JavaCaller.declare(root.toPath())
                    .run(Plan.named("build"), RunOptions.defaults().option("site-name", "x"))
            result.named(Outcome.SUCCEEDED) shouldBe listOf("clean", "pages", "build")
            root.resolve("dist/all.txt").readText() shouldBe "a x!\nb x!"
        }

        test("run throws when a task fails") {
            val root = tempdir()
            root.resolve("src").mkdir()
            root.resolve("src/a.txt").writeText("a")
            shouldThrow<KpipeException> { JavaCaller.declare(root.toPath()).run("build") }.message shouldBe
                "task 'pages' failed in mapFile: src/a.txt: footer does not exist"
        }
    })
