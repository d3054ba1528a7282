package kpipe.host

import java.io.File
import kotlin.script.experimental.annotations.KotlinScript
import kotlin.script.experimental.api.ScriptAcceptedLocation
import kotlin.script.experimental.api.ScriptCompilationConfiguration
import kotlin.script.experimental.api.acceptedLocations
import kotlin.script.experimental.api.asSuccess
import kotlin.script.experimental.api.defaultImports
import kotlin.script.experimental.api.ide
import kotlin.script.experimental.api.importScripts
import kotlin.script.experimental.api.refineConfiguration
import kotlin.script.experimental.api.with
import kotlin.script.experimental.host.FileBasedScriptSource
import kotlin.script.experimental.host.FileScriptSource
import kotlin.script.experimental.jvm.updateClasspath
import kpipe.Internal
import kpipe.dsl.DependsOn
import kpipe.dsl.Import
import kpipe.dsl.ModuleScript
import kpipe.dsl.PipelineScript
import kpipe.glob.SlashPath
import kpipe.task.Pipeline
import okio.Path

/** `pipeline.kts`, as an IDE discovers it. kpipe itself does not compile through this. */
@Internal
@KotlinScript(
    "kpipe pipeline",
    filePathPattern = "(.*[/\\\\])?pipeline\\.kts",
    compilationConfiguration = IdeConfiguration::class,
)
public abstract class PipelineDefinition(moduleDir: Path, pipeline: Pipeline, args: List<String>) :
    PipelineScript(moduleDir, pipeline, args)

/** Any other script whose name claims no kind, as `build.gradle.kts` does. */
@Internal
@KotlinScript(
    "kpipe module",
    filePathPattern = "(.*[/\\\\])?(?!pipeline\\.kts)[^./\\\\]+\\.kts",
    compilationConfiguration = IdeConfiguration::class,
)
public abstract class ModuleDefinition(moduleDir: Path) : ModuleScript(moduleDir)

@Internal
public class IdeConfiguration :
    ScriptCompilationConfiguration({
        defaultImports(SCRIPT_IMPORTS)
        updateClasspath(
            Installation.ofThisProcess().scriptClassPath().map(::File) +
                File(IdeConfiguration::class.java.protectionDomain.codeSource.location.toURI())
        )
        ide { acceptedLocations(ScriptAcceptedLocation.Everywhere) }
        refineConfiguration {
            onAnnotations(Import::class, DependsOn::class) { context ->
                val graph = (context.script as? FileBasedScriptSource)?.file?.let(::graphOf)
                context.compilationConfiguration
                    .with {
                        if (graph == null) return@with
                        importScripts.put(
                            graph.importsOf(graph.files().lastIndex).map {
                                FileScriptSource(File(graph.files()[it].path()))
                            }
                        )
                        updateClasspath(graph.jars().map(::File))
                    }
                    .asSuccess()
            }
        }
    })

/** An editor must not change the lock file, so what that does not pin yet is left out. */
private fun graphOf(script: File): ScriptGraph? {
    val path = script.absoluteFile.toPath()
    val lockFolder = generateSequence(path.parent) { it.parent }.find { it.resolve(Lock.NAME).toFile().exists() }
    val pinned = runCatching {
        Remotes(lockFolder ?: path.parent, path, LockMode.READ_ONLY, Installation.ofThisProcess().cacheFolder()).use {
            ScriptGraph(SlashPath.of(path), it) {}
        }
    }
    return pinned.recoverCatching { ScriptGraph(SlashPath.of(path), null) {} }.getOrNull()
}
