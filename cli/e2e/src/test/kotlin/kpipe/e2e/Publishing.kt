package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import java.io.File
import kotlin.io.path.listDirectoryEntries
import kpipe.testkit.PipelineTest
import kpipe.testkit.pipelineTest

const val COMMIT = "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm change"

/** kpipe-core and what it cannot start without. */
val coreClassPath: String
    get() =
        kpipeLauncher()
            .parent
            .resolveSibling("lib")
            .listDirectoryEntries("{kpipe-core,kotlin*,okio,jspecify}-*.jar")
            .joinToString(":") { "'$it'" }

fun javaTool(name: String) = "'${System.getProperty("java.home")}/bin/$name'"

/** A test in a copy of one of the examples. */
fun FunSpec.example(folder: String, name: String, body: suspend PipelineTest.() -> Unit) =
    test("$folder: $name") {
        pipelineTest(script = null) {
            sh(dir, "cp -R '${File(EXAMPLES, folder).absolutePath}/.' .")
            body()
        }
    }

fun PipelineTest.compileJava(source: String, into: String = "classes") =
    sh(dir, "${javaTool("javac")} -cp classes:$coreClassPath -d $into $source")

/** Puts a folder's files into a repository, as the jar `org.example:name:version`. */
fun PipelineTest.publish(
    nameAndVersion: String,
    folder: String,
    needs: String? = null,
    repository: String = "repository",
) {
    val (name, version) = nameAndVersion.split(":")
    fun coordinates(parts: List<String>) =
        "<groupId>${parts[0]}</groupId><artifactId>${parts[1]}</artifactId><version>${parts[2]}</version>"
    val dependencies =
        needs?.let { "<dependencies><dependency>${coordinates(it.split(":"))}</dependency></dependencies>" }.orEmpty()
    val stem = "$repository/org/example/$name/$version/$name-$version"
    writeFile(
        "$stem.pom",
        "<project><modelVersion>4.0.0</modelVersion>${coordinates(listOf("org.example", name, version))}$dependencies</project>",
    )
    sh(dir, "${javaTool("jar")} cf $stem.jar -C $folder .")
}

/** Maven settings with a local repository of the test's own, and a folder in place of Central. */
fun PipelineTest.ownMaven(more: String = ""): Map<String, String> {
    val mirror =
        "<mirror><id>mirror</id><mirrorOf>central</mirrorOf><url>${dir.resolve("central").toUri()}</url></mirror>"
    writeFile(
        "settings.xml",
        "<settings><localRepository>$dir/m2</localRepository><mirrors>$mirror</mirrors>$more</settings>",
    )
    return mapOf("KPIPE_MAVEN_SETTINGS" to "$dir/settings.xml")
}
