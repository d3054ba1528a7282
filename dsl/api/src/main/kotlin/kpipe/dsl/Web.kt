package kpipe.dsl

import kpipe.file.PipeFile
import kpipe.web.DevServer
import kpipe.web.EsbuildOptions
import kpipe.web.SassOptions
import kpipe.web.Web

/**
 * Compiles `.scss` and `.sass` files, and drops partials. Each file that a sheet loads is a recorded read.
 *
 * @param style `expanded` or `compressed`
 * @param quietDeps silences the warnings about sheets that come from the load paths
 */
public fun FileFlow.sass(
    style: String = "expanded",
    loadPaths: List<String> = emptyList(),
    quietDeps: Boolean = false,
): FileFlow = pipe(Web.sass(SassOptions.defaults().style(style).loadPaths(loadPaths).quietDeps(quietDeps)))

/** Turns JavaScript, TypeScript and JSX into JavaScript for a [target] such as `es2017`. [flags] are esbuild's own. */
public fun FileFlow.transpile(
    target: String = "esnext",
    format: String? = null,
    flags: List<String> = emptyList(),
): FileFlow = pipe(Web.transpile(esbuild(target, format, flags)))

/** Lowers CSS and adds prefixes, for browsers such as `chrome80` and `safari13`. */
public fun FileFlow.transpileCss(vararg browsers: String): FileFlow = pipe(Web.transpileCss(*browsers))

/** Minifies JavaScript and CSS. With no [target] of its own, it keeps to that of an earlier step. */
public fun FileFlow.minify(target: String? = null, flags: List<String> = emptyList()): FileFlow =
    pipe(Web.minify(esbuild(target, null, flags)))

/** Puts into each entry point all that it imports, as recorded reads. [format] is `iife`, `esm` or `cjs`. */
public fun FileFlow.bundle(
    format: String = "iife",
    target: String? = null,
    flags: List<String> = emptyList(),
): FileFlow = pipe(Web.bundle(esbuild(target, format, flags)))

/** Puts a hash into each name, and rewrites the references to it. Pages keep their names, as do the files to [keep]. */
public fun FileFlow.rev(manifest: String? = "manifest.json", keep: List<String> = emptyList()): FileFlow =
    pipe(Web.rev(manifest, *keep.toTypedArray()))

/** Moves the YAML between two `---` lines at the top of each text file into its [frontMatter]. */
public fun FileFlow.frontMatter(): FileFlow = pipe(Web.frontMatter())

/** The values that the `frontMatter()` step found in this file. The map is empty if there were none. */
public val PipeFile.frontMatter: Map<String, Any?>
    get() = attributes.get(Web.FRONT_MATTER).orEmpty()

/** Turns Markdown files into `.html`: CommonMark, with tables. */
public fun FileFlow.markdown(): FileFlow = pipe(Web.markdown())

/** Puts each text file into a Pebble layout, as `content`. The [values] and its front matter are escaped. */
public fun FileFlow.template(layout: String, values: Map<String, Any?> = emptyMap()): FileFlow =
    pipe(Web.template(layout, values))

/** Shrinks JPEG and PNG images to fit a box, upright. */
public fun FileFlow.resize(width: Int? = null, height: Int? = null, quality: Double = 0.85): FileFlow =
    pipe(Web.resize(width, height, quality))

/** Serves a folder with live reload, and keeps kpipe running. Port 0 takes any that is free. */
public fun serve(dir: String, port: Int = 3000, host: String = "127.0.0.1"): DevServer =
    DevServer.start(dir, port, host)

private fun esbuild(target: String?, format: String?, flags: List<String>) =
    EsbuildOptions.defaults().target(target).format(format).flags(flags)
