package kpipe.e2e

import com.tngtech.archunit.base.DescribedPredicate
import com.tngtech.archunit.base.DescribedPredicate.not
import com.tngtech.archunit.core.domain.JavaClass
import com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage
import com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage
import com.tngtech.archunit.core.importer.ClassFileImporter
import com.tngtech.archunit.core.importer.ImportOption
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses
import com.tngtech.archunit.library.dependencies.SliceAssignment
import com.tngtech.archunit.library.dependencies.SliceIdentifier
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import java.io.File

class ArchitectureSpec :
    FunSpec({
        val classes =
            ClassFileImporter()
                .withImportOption(ImportOption.DoNotIncludeTests())
                .importPackages("kpipe")
                .that(not(resideInAPackage("kpipe.testing..")))
        val cli = resideInAPackage("kpipe.cli..")
        val dsl = resideInAnyPackage("kpipe.dsl..", "kpipe.host..", "kpipe.testkit..")
        // Every other package counts as the runtime, so a new one is checked without being listed here.
        val runtime = not(dsl.or(cli))

        test("dependencies point one way: cli, dsl, runtime") {
            noClasses().that(runtime).should().dependOnClassesThat(dsl.or(cli)).check(classes)
            noClasses().that(dsl).should().dependOnClassesThat(cli).check(classes)
        }

        test("packages have no cycles, not even with their own subpackages") {
            val byPackage =
                object : SliceAssignment {
                    override fun getIdentifierOf(type: JavaClass) =
                        if (type.name.startsWith("kpipe.")) SliceIdentifier.of(type.packageName)
                        else SliceIdentifier.ignore()

                    override fun getDescription() = "each package"
                }
            slices().assignedFrom(byPackage).should().beFreeOfCycles().check(classes)
            slices().matching("kpipe.(*)..").should().beFreeOfCycles().check(classes)
        }

        test("every package has a doc") {
            File("../..")
                .walk()
                .onEnter { it.name !in setOf("target", "node_modules", ".git", "examples", "test") }
                .filter { it.extension == "java" || it.extension == "kt" }
                .map { File(it.parent.replace("/main/kotlin/", "/main/java/")) to it.parentFile }
                .filterNot { (java, own) ->
                    java.resolve("package-info.java").exists() || own.resolve("package.md").exists()
                }
                .map { it.second }
                .toSet()
                .shouldBeEmpty()
        }

        test("the runtime is Java, but for the glue to coroutines") {
            noClasses()
                .that(runtime)
                .and()
                .resideOutsideOfPackage("kpipe.flow..")
                .should()
                .beAnnotatedWith(Metadata::class.java)
                .check(classes)
        }

        test("the runtime never prints") {
            noClasses()
                .that(runtime)
                .should()
                .callMethodWhere(
                    DescribedPredicate.describe("prints") {
                        it.targetOwner.name == "java.io.PrintStream" && it.name.startsWith("print")
                    }
                )
                .check(classes)
        }
    })
