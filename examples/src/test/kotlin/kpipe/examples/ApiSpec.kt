package kpipe.examples

import com.tngtech.archunit.core.importer.ClassFileImporter
import com.tngtech.archunit.core.importer.ImportOption
import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import java.io.File
import java.lang.reflect.AnnotatedElement
import java.lang.reflect.Constructor
import java.lang.reflect.Field
import java.lang.reflect.Member
import java.lang.reflect.Method
import java.lang.reflect.Modifier
import kotlin.reflect.KParameter
import kotlin.reflect.KVisibility
import kotlin.reflect.jvm.kotlinFunction
import kpipe.Internal

/** `api.txt` lists the public surface. A line may be added to it, but one that was released never changes. */
class ApiSpec :
    FunSpec({
        fun AnnotatedElement.isInternal() =
            isAnnotationPresent(Internal::class.java) || isAnnotationPresent(PublishedApi::class.java)

        fun isVisible(modifiers: Int) = Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers)

        fun Class<*>.isApi(): Boolean =
            isVisible(modifiers) &&
                !isInternal() &&
                !isAnonymousClass &&
                !isSynthetic &&
                declaringClass?.isApi() != false &&
                (getAnnotation(Metadata::class.java)?.kind != 1 || kotlin.visibility == KVisibility.PUBLIC)

        /** Scripts pass arguments by name and leave some out, so for Kotlin both count. */
        fun describe(member: Member): String? {
            if (
                !isVisible(member.modifiers) ||
                    member.isSynthetic ||
                    (member as AnnotatedElement).isInternal() ||
                    '$' in member.name.substringAfterLast('.').takeIf { member is Method }.orEmpty()
            )
                return null
            val isKotlin = member.declaringClass.isAnnotationPresent(Metadata::class.java)
            val function =
                if (!isKotlin) null
                else
                    runCatching { (member as? Method)?.kotlinFunction ?: (member as? Constructor<*>)?.kotlinFunction }
                        .getOrNull()
            if (function != null && function.visibility != KVisibility.PUBLIC) return null
            val names =
                function
                    ?.parameters
                    .orEmpty()
                    .filter { it.kind == KParameter.Kind.VALUE }
                    .joinToString("") { " ${it.name}${if (it.isOptional) "=" else ""}" }
            return (function?.let { "${member.declaringClass.name}: ${if (it.isSuspend) "suspend " else ""}$it$names" }
                ?: (member as? java.lang.reflect.Executable)?.toGenericString()
                ?: (member as Field).toGenericString())
        }

        val types =
            ClassFileImporter()
                .withImportOption(ImportOption.DoNotIncludeTests())
                .importPackages("kpipe")
                .filterNot { it.packageName.matches(Regex("kpipe\\.(cli|host|benchmark|dsl\\.function)")) }
                .map { it.reflect() }
                .filter { it.isApi() }
        val current =
            types
                .sortedBy { it.name }
                .flatMap { type ->
                    val members =
                        listOf(*type.declaredConstructors, *type.declaredMethods, *type.declaredFields)
                            .mapNotNull { describe(it as Member) }
                            .sorted()
                    val head =
                        type.toGenericString() +
                            listOfNotNull(type.genericSuperclass, *type.genericInterfaces).joinToString("") {
                                " : ${it.typeName}"
                            }
                    if (members.isEmpty() && type.name.endsWith("Kt")) emptyList()
                    else listOf(head) + members.map { "  $it" }
                }
                .map {
                    it.replace(
                        Regex(
                            "\\b(java\\.(lang|util)|kotlin(\\.collections)?|kotlinx\\.coroutines\\.flow)\\.(?=[A-Z])|public "
                        ),
                        "",
                    )
                }
        val listed = File("src/test/resources/api.txt").readLines()

        test("nothing public is removed or changed") { (listed - current.toSet()).shouldBeEmpty() }

        test("nothing becomes public by accident") {
            File("target/api.txt").writeText(current.joinToString("\n", postfix = "\n"))
            withClue("if this is meant to stay for good, copy target/api.txt to src/test/resources") {
                (current - listed.toSet()).shouldBeEmpty()
            }
        }
    })
