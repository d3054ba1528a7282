package kpipe.host.compile

import java.io.File
import java.nio.file.Files
import kotlin.io.path.createTempDirectory
import kotlin.script.experimental.api.ScriptCompilationConfiguration
import kotlin.script.experimental.api.ScriptDiagnostic
import kotlin.script.experimental.api.SourceCode
import kotlin.script.experimental.api.asSuccess
import kotlin.script.experimental.api.baseClass
import kotlin.script.experimental.api.compilerOptions
import kotlin.script.experimental.api.defaultImports
import kotlin.script.experimental.api.importScripts
import kotlin.script.experimental.api.refineConfiguration
import kotlin.script.experimental.api.resultField
import kotlin.script.experimental.api.valueOrNull
import kotlin.script.experimental.api.with
import kotlin.script.experimental.host.FileScriptSource
import kotlin.script.experimental.jvm.impl.KJvmCompiledModuleInMemory
import kotlin.script.experimental.jvm.impl.KJvmCompiledScript
import kotlin.script.experimental.jvm.updateClasspath
import kotlin.script.experimental.jvmhost.JvmScriptCompiler
import kotlinx.coroutines.runBlocking
import kpipe.dsl.Import
import kpipe.dsl.ModuleScript
import kpipe.dsl.PipelineScript
import kpipe.host.source.Problem
import okio.ByteString

/** One compilation with Kotlin Scripting. It runs in the compiler's process only. */
internal class KotlinCompiler(private val request: CompileRequest, private val classPath: List<String>) {
    /** The compiler wants files. These are copies from the request, so they cannot differ from the cache's key. */
    private val folder = Files.createTempDirectory("kpipe-compile-").toFile()
    private val sources =
        request.sources().mapIndexed { index, source ->
            FileScriptSource(File(folder, CompileRequest.sourceName(index)), source.text())
        }

    fun compile(): CompileResult {
        val result =
            try {
                sources.forEach { it.file.writeText(it.text) }
                runBlocking { JvmScriptCompiler()(sources.last(), configuration()) }
            } finally {
                folder.deleteRecursively()
            }
        val problems = result.reports.filter { it.severity >= ScriptDiagnostic.Severity.WARNING }.map(::problem)
        return CompileResult(problems.distinct(), (result.valueOrNull() as KJvmCompiledScript?)?.let(::classes))
    }

    private fun configuration() = ScriptCompilationConfiguration {
        // The class is loaded by name, since the test kit depends on this module.
        val main = if (request.isTest) Class.forName("kpipe.testkit.TestScript").kotlin else PipelineScript::class
        baseClass(main)
        defaultImports(defaultImportsOf(request.isTest))
        updateClasspath(classPath.map(::File))
        resultField("")
        // Classes link faster than invokedynamic, and a lambda's class shows what it captures.
        compilerOptions("-jvm-target", "17", "-Xlambdas=class", "-Xsam-conversions=class", "-Xstring-concat=inline")
        refineConfiguration {
            beforeParsing { context ->
                val isMain = CompileRequest.sourceIndex(context.script.name) == sources.lastIndex
                context.compilationConfiguration
                    .with {
                        baseClass(if (isMain) main else ModuleScript::class)
                    }
                    .asSuccess()
            }
            onAnnotations(Import::class) { context ->
                val imports = request.sources()[CompileRequest.sourceIndex(context.script.name)].imports()
                context.compilationConfiguration
                    .with { importScripts.put(imports.map { sources[it.index()] }.distinct()) }
                    .asSuccess()
            }
        }
    }

    private fun classes(script: KJvmCompiledScript): CompiledScript {
        val files = (script.getCompiledModule() as KJvmCompiledModuleInMemory).compilerOutputFiles
        val classes =
            files
                .filterKeys {
                    it.endsWith(".class")
                }
                .mapKeys { it.key.removeSuffix(".class").replace('/', '.') }
        val scriptClasses = sources.map { source ->
            classes.keys.first { it.substringAfterLast('.') == source.file.nameWithoutExtension }
        }
        return CompiledScript(scriptClasses, classes, emptyMap(), emptyList(), ByteString.EMPTY)
    }

    private fun problem(report: ScriptDiagnostic): Problem {
        val isError = report.severity > ScriptDiagnostic.Severity.WARNING
        if (isError && report.exception != null) return CompileJob.crash(request, report.message)
        val source = CompileRequest.sourceIndex(report.sourcePath)
        val location = report.location
        if (location == null || source < 0) return Problem(isError, report.message, null, -1, 0, 0)
        val text = sources[source].text
        val start = text.offsetOf(location.start)
        return Problem(isError, report.message, null, source, start, location.end?.let(text::offsetOf) ?: (start + 1))
    }
}

private fun String.offsetOf(position: SourceCode.Position) =
    lineSequence().take(maxOf(0, position.line - 1)).sumOf { it.length + 1 } + maxOf(0, position.col - 1)

internal fun defaultImportsOf(isTest: Boolean): List<String> =
    if (isTest) SCRIPT_IMPORTS + TEST_IMPORTS else SCRIPT_IMPORTS

internal val SCRIPT_IMPORTS =
    listOf("kpipe.dsl.*", "kotlinx.coroutines.*", "kotlinx.coroutines.flow.*") +
        listOf("KpipeException", "file.AttributeKey", "file.PipeFile", "watch.Change", "watch.Ready").map {
            "kpipe.$it"
        } +
        listOf("FileFilter", "FileStep", "PluginException", "Stage").map { "kpipe.flow.$it" } +
        listOf("Event", "Outcome", "Pipeline", "Plan", "TaskRef").map { "kpipe.task.$it" } +
        listOf("milliseconds", "seconds", "minutes").map { "kotlin.time.Duration.Companion.$it" } +
        listOf("kotlin.system.exitProcess", "kpipe.dsl.script.forEach")

private val TEST_IMPORTS =
    listOf("kpipe.testkit.*", "io.kotest.assertions.withClue", "io.kotest.assertions.throwables.*") +
        listOf("", "booleans.", "collections.", "comparables.", "maps.", "nulls.", "string.", "types.").map {
            "io.kotest.matchers.$it*"
        }
