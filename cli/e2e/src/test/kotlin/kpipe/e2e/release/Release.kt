package kpipe.e2e.release

import java.io.File
import kpipe.testkit.kpipeLauncher

/** What is kept of one release: its jars, and callers that were written for it. None of it ever changes. */
class Release(version: String) {
    val folder: File = File("src/test/releases/$version").absoluteFile
    val jars: List<File> = jarsIn(folder.resolve("lib"))

    override fun toString(): String = folder.name
}

val releases: List<Release> = File("src/test/releases").list()!!.sorted().map(::Release)

private val lib = kpipeLauncher().parent.resolveSibling("lib").toFile()

/** The jars of the kpipe under test, with its libraries and its test kit. */
val currentJars: List<File> = listOf("", "more", "test").flatMap { jarsIn(lib.resolve(it)) }

val libraryJars: List<File> = currentJars.filterNot { it.name.startsWith("kpipe-") }

val ownJars: List<File> = currentJars - libraryJars.toSet()

val compilerJars: List<File> = jarsIn(lib.resolve("compiler")) + libraryJars

private fun jarsIn(folder: File) = folder.listFiles()!!.filter { it.extension == "jar" }.sorted()
