package kpipe.glob

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.nio.file.Path
import kotlin.random.Random

class SlashPathSpec :
    FunSpec({
        test("resolving and relating paths agrees with the JDK") {
            val random = Random(1)
            fun spelling() =
                List(random.nextInt(5)) { listOf("a", "ab", ".a", "..", ".", "").random(random) }.joinToString("/")
            repeat(5000) {
                val folder = Path.of("/", spelling()).normalize()
                val path = spelling()
                val expected = folder.resolve(path).normalize()
                withClue("$folder and $path") {
                    SlashPath.resolve("$folder", path) shouldBe "$expected"
                    SlashPath.relative("$folder", "$expected") shouldBe "${folder.relativize(expected)}".ifEmpty { "." }
                    SlashPath.isAtOrBelow("$folder", "$expected") shouldBe expected.startsWith(folder)
                    SlashPath.parent("$expected") shouldBe "${expected.parent ?: "/"}"
                }
            }
        }

        test("names are in code-point order, also beyond the basic plane") {
            listOf("😀", "\uFFFD", "a", "B").sortedWith(SlashPath::compare) shouldBe listOf("B", "a", "\uFFFD", "😀")
        }
    })
