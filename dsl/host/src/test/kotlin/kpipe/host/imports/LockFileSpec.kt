package kpipe.host.imports

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldMatch
import java.io.File
import kotlin.random.Random
import kpipe.KpipeException

class LockFileSpec :
    FunSpec({
        val sample = File("src/test/resources/version-1.lock").readText()
        val folder = tempdir().apply { resolve("pipeline.kts").writeText("") }

        fun open(bytes: ByteArray) = folder.resolve("kpipe.lock").writeBytes(bytes).let { LockFile(folder.toPath()) }

        test("version 1 opens however it was saved, and is written back the same") {
            for (saved in
                listOf(
                    sample.toByteArray(),
                    "\uFEFF${sample.replace("\n", "\r\n")}".toByteArray(),
                    sample.trim().toByteArray(Charsets.UTF_16),
                )) {
                open(saved).also { it.checksumOf("org.example:helper:2") shouldBe "c".repeat(64) }.write()
                folder.resolve("kpipe.lock").readText() shouldBe sample
            }
        }

        test("damage, a merge conflict and a later version are errors") {
            for (text in
                listOf("", sample.replace("[pipe", "<<<<<<< ours\n[pipe"), sample.replace("commit a", "commit --a"))) {
                shouldThrow<KpipeException> { open(text.toByteArray()) }.message shouldContain "damaged at line"
            }
            shouldThrow<KpipeException> { open(sample.replace("version 1", "version 2").toByteArray()) }
                .message shouldContain "newer kpipe"
        }

        test("any damage gives an error, or pins that can be used") {
            val random = Random(1)
            repeat(3000) {
                val lines = sample.lines().toMutableList()
                val at = random.nextInt(lines.size)
                lines[at] =
                    listOf(
                            lines.random(random),
                            lines[at].take(random.nextInt(90)),
                            lines[at].replaceFirst(sample.random(random), random.nextInt(128).toChar()),
                        )
                        .random(random)
                runCatching { open(lines.joinToString("\n").toByteArray()) }
                    .fold(
                        { lock ->
                            lock.sections.values
                                .flatMap { it.values }
                                .forEach { pins -> pins.first() shouldMatch ".*[0-9a-f]{40}" }
                        },
                        { failure -> failure.javaClass shouldBe KpipeException::class.java },
                    )
            }
        }
    })
