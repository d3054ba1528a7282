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
import kpipe.host.compile.SCRIPT_IMPORTS
import kpipe.host.imports.LockFile
import kpipe.host.imports.LockMode
import kpipe.host.imports.RemoteImports
import kpipe.host.imports.ScriptGraph
import kpipe.host.install.Installation
import kpipe.task.Pipeline
import okio.Path

/** Tells an IDE how to compile `pipeline.kts`. kpipe itself does not compile through this. */
@KotlinScript(
    "kpipe pipeline",
    filePathPattern = "(.*[/\\\\])?pipeline\\.kts",
    compilationConfiguration = IdeConfiguration::class,
)
public abstract class PipelineDefinition(moduleDir: Path, pipeline: Pipeline, args: List<String>) :
    PipelineScript(moduleDir, pipeline, args)

/** Tells an IDE how to compile a module, which is any other script with no second dot in its name. */
@KotlinScript(
    "kpipe module",
    filePathPattern = "(.*[/\\\\])?(?!pipeline\\.kts)[^./\\\\]+\\.kts",
    compilationConfiguration = IdeConfiguration::class,
)
public abstract class ModuleDefinition(moduleDir: Path) : ModuleScript(moduleDir)

/** Gives an IDE the default imports, the class path and the imported modules of a script. */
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
                                FileScriptSource(File(graph.files()[it.index()].path()))
                            }
                        )
                        updateClasspath(graph.jars().map(::File))
                    }
                    .asSuccess()
            }
        }
    })

/** Follows a script's imports. An editor must not change the lock file, so unpinned remote imports are left out. */
private fun graphOf(script: File): ScriptGraph? {
    val path = script.absoluteFile.toPath()
    val lockFolder = generateSequence(path.parent) { it.parent }.find { it.resolve(LockFile.NAME).toFile().exists() }
    val pinned = runCatching {
        RemoteImports(lockFolder ?: path.parent, path, LockMode.READ_ONLY, Installation.ofThisProcess().cacheFolder())
            .use {
                ScriptGraph(SlashPath.of(path), it) {}
            }
    }
    return pinned.recoverCatching { ScriptGraph(SlashPath.of(path), null) {} }.getOrNull()
}
