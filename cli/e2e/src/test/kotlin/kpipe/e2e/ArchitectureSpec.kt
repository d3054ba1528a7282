package kpipe.e2e

import com.tngtech.archunit.core.importer.ClassFileImporter
import com.tngtech.archunit.core.importer.ImportOption
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices
import io.kotest.core.spec.style.FunSpec

class ArchitectureSpec :
    FunSpec({
        val classes = ClassFileImporter().withImportOption(ImportOption.DoNotIncludeTests()).importPackages("kpipe")
        val runtime =
            "glob sourcemap file flow step process cache task watch maven web remote"
                .split(" ")
                .map { "kpipe.$it" }
                .toTypedArray() + "kpipe"
        val dsl = arrayOf("kpipe.dsl..", "kpipe.host..", "kpipe.testkit")

        test("dependencies point one way: cli, dsl, runtime") {
            noClasses()
                .that()
                .resideInAnyPackage(*runtime)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(*dsl, "kpipe.cli")
                .check(classes)
            noClasses()
                .that()
                .resideInAnyPackage(*dsl)
                .should()
                .dependOnClassesThat()
                .resideInAPackage("kpipe.cli")
                .check(classes)
        }

        test("packages have no cycles") {
            slices().matching("kpipe.(*)..").should().beFreeOfCycles().check(classes)
        }

        test("the runtime is Java, but for the glue to coroutines") {
            noClasses()
                .that()
                .resideInAnyPackage(*runtime)
                .and()
                .resideOutsideOfPackage("kpipe.flow")
                .should()
                .beAnnotatedWith(Metadata::class.java)
                .check(classes)
        }

        test("the runtime never prints") {
            noClasses()
                .that()
                .resideInAnyPackage(*runtime)
                .should()
                .callMethodWhere(
                    com.tngtech.archunit.base.DescribedPredicate.describe("prints") {
                        it.targetOwner.name == "java.io.PrintStream" && it.name.startsWith("print")
                    }
                )
                .check(classes)
        }
    })
