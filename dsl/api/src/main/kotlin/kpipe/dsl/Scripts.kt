package kpipe.dsl

import kpipe.task.Pipeline
import okio.Path

/** What every `.kts` file of a project can see. */
public abstract class ModuleScript(
    /** The folder of this script, for the files that lie beside it. */
    public val moduleDir: Path
)

/** What the main script can see. A module has no [pipeline]: whoever uses the module hands one in. */
public abstract class PipelineScript(
    moduleDir: Path,
    public val pipeline: Pipeline,
    /** What follows `--` on the command line. */
    public val args: List<String>,
) : ModuleScript(moduleDir)

/**
 * Makes a module's declarations visible, and registers nothing. [path] starts at the folder of the importing file, or
 * at the top of what [from] names: `git+URL#ref`, or the jar `group:artifact:version`.
 */
@Target(AnnotationTarget.FILE)
@Retention(AnnotationRetention.SOURCE)
@Repeatable
public annotation class Import(vararg val path: String, val from: String = "")

/** Adds libraries with all that they need: each is `group:artifact:version`, or the path of a jar. */
@Target(AnnotationTarget.FILE)
@Retention(AnnotationRetention.SOURCE)
@Repeatable
public annotation class DependsOn(vararg val library: String)

/** Adds a Maven repository, by its URL or folder. [id] names the server of `settings.xml` with its credentials. */
@Target(AnnotationTarget.FILE)
@Retention(AnnotationRetention.SOURCE)
@Repeatable
public annotation class Repository(vararg val url: String, val id: String = "")

/**
 * Makes a top-level function of the main script a task, whose parameters are its options.
 *
 * @property name what the command line calls it, if not the function's own name
 * @property cache promises that the task depends only on what it reads through kpipe, so that it can be skipped
 */
@Target(AnnotationTarget.FUNCTION)
@Retention(AnnotationRetention.RUNTIME)
public annotation class Task(val description: String = "", val name: String = "", val cache: Boolean = false)
