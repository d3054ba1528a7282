package kpipe.dsl

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain

class DeleteSpec :
    FunSpec({
        scenario("a folder goes whole, and a missing path is done", "dist/.hidden", "dist/x/a", "keep") {
            inTask { delete("dist", "missing", "gone/**") }
            tree() shouldBe listOf("keep")
            file("dist").exists() shouldBe false
        }

        scenario("the folders above an excluded file stay", "dist/a", "dist/x/b", "dist/x/.keep/c", "dist/y/d") {
            inTask { delete("dist", "!**/c") }
            tree() shouldBe listOf("dist/x/.keep/c")
            file("dist/y").exists() shouldBe false
        }

        scenario("the last pattern wins", "d/a", "d/v/b", "d/v/c") {
            inTask { delete("d/**", "!d/v", "d/v/c") }
            tree() shouldBe listOf("d/v/b")
        }

        scenario("a link goes, and what it leads to stays", "precious/a") {
            link("dist/link", "../precious")
            failure { delete("dist/link/*") }.message shouldContain "leads through the link dist/link"
            inTask { delete("dist/**/a", "dist") }
            tree() shouldBe listOf("precious/a")
        }

        scenario("the root and the outside are refused before anything goes", "a", "../outside") {
            for (pattern in listOf(".", "..", "$root", "../project/", "../outside", "../*")) {
                withClue(pattern) { failure { delete("a", pattern) }.help shouldContain "force = true" }
            }
            tree() shouldBe listOf("a")
            inTask { delete("../outside", force = true) }
            file("../outside").exists() shouldBe false
        }
    })
