package kpipe.host

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.shouldNotBe
import kotlin.script.experimental.api.ScriptDiagnostic
import kotlin.script.experimental.api.filePathPattern
import kotlin.script.experimental.host.toScriptSource
import kotlin.script.experimental.jvmhost.JvmScriptCompiler
import kotlin.script.experimental.jvmhost.createJvmCompilationConfigurationFromTemplate

class IdeSpec :
    FunSpec({
        test("the definitions can be discovered, and compile a script with its module") {
            for (type in listOf(PipelineDefinition::class, ModuleDefinition::class)) {
                type.java.getResource("/META-INF/kotlin/script/templates/${type.java.name}.classname") shouldNotBe null
            }
            val folder = tempdir()
            folder
                .resolve("clean.kts")
                .writeText("fun clean(into: Pipeline) = into.task(\"clean\") { delete(\"dist\") }")
            val script =
                folder.resolve("pipeline.kts").apply {
                    writeText("@file:Import(\"clean.kts\")\nclean(pipeline)\nabsent()")
                }
            // An IDE finds the module's definition by itself. This compiler knows only the one that it is given.
            val configuration =
                createJvmCompilationConfigurationFromTemplate<PipelineDefinition> { filePathPattern(".*") }
            JvmScriptCompiler()(script.toScriptSource(), configuration)
                .reports
                .filter { it.severity >= ScriptDiagnostic.Severity.ERROR }
                .map { it.message } shouldBe listOf("Unresolved reference 'absent'.")
        }
    })
