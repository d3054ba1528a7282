package kpipe.e2e.release

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContain
import io.kotest.matchers.shouldBe
import java.io.File
import org.jetbrains.kotlin.cli.common.ExitCode
import org.jetbrains.kotlin.cli.jvm.K2JVMCompiler

/** Compares the built jars with those of each release. Adding to the API needs no change here. */
class ReleasedApiSpec :
    FunSpec({
        for (release in releases) {
            test("$release: no change breaks a caller, whether compiled or in source") {
                ApiComparison(release.jars, ownJars).breaks().joinToString("\n") shouldBe ""
            }
        }

        context("in a small library, the comparison") {
            fun compile(source: String): List<File> {
                val folder = tempdir()
                val file = folder.resolve("Library.kt").apply { writeText(source) }
                val jar = folder.resolve("library.jar")
                val classPath = libraryJars.single { it.name.startsWith("kotlin-stdlib") }.path
                val options = arrayOf("-no-stdlib", "-no-reflect", "-nowarn", "-cp", classPath, "-d", jar.path)
                K2JVMCompiler().exec(System.err, *options, file.path) shouldBe ExitCode.OK
                return listOf(jar)
            }

            val old = compile(LIBRARY)
            fun breaksAfter(from: String, to: String) = ApiComparison(old, compile(LIBRARY.replace(from, to))).breaks()

            test("finds a deleted function") {
                breaksAfter("fun flatten() = 0", "") shouldContain "kpipe/LibraryKt.flatten: METHOD_REMOVED"
            }

            test("finds a function that became internal") {
                breaksAfter("fun flatten", "@Internal fun flatten") shouldBe
                    listOf("kpipe/LibraryKt.flatten has become @Internal")
            }

            test("finds a changed default") {
                breaksAfter("= 6", "= 9") shouldBe listOf("kpipe/LibraryKt.gzip no longer takes [level: int = 6]")
            }

            test("finds a renamed parameter") {
                breaksAfter("level", "effort") shouldBe listOf("kpipe/LibraryKt.gzip no longer takes [level: int = 6]")
            }

            test("finds that infix is gone") {
                breaksAfter("infix ", "") shouldBe listOf("kpipe/LibraryKt.then is no longer infix")
            }

            test("finds that operator is gone") {
                breaksAfter("operator ", "") shouldBe listOf("kpipe/LibraryKt.plus is no longer operator")
            }

            test("finds reordered parameters of an annotation") {
                breaksAfter("description: String, val name", "name: String, val description") shouldBe
                    listOf("kpipe/Task no longer starts with the parameters [description, name]")
            }

            test("accepts a new optional argument only if the old signature is kept hidden") {
                val longer = "fun gzip(level: Int = 6, keep: Boolean = false) = 0"
                val hidden = "@Deprecated(\"\", level = DeprecationLevel.HIDDEN) $GZIP"
                breaksAfter(GZIP, "$longer\n$hidden").shouldBeEmpty()
                breaksAfter(GZIP, longer) shouldContain "kpipe/LibraryKt.gzip: METHOD_REMOVED"
            }
        }
    })

private const val GZIP = "fun gzip(level: Int = 6) = 0"

private const val LIBRARY =
    """
    package kpipe
    annotation class Internal
    annotation class Task(val description: String, val name: String)
    fun flatten() = 0
    infix fun Regex.then(next: Regex) = next
    operator fun Regex.plus(other: Regex) = other
    $GZIP
    """
