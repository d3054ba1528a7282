/**
 * Runs Dart Sass and esbuild: fetches them, keeps their processes, and speaks their protocols.
 *
 * <p>The ways in are the steps {@code Sass}, {@code Transpile}, {@code TranspileCss}, {@code Minify} and {@code
 * Bundle}. Nothing here is API. It may use the core runtime and {@code kpipe.maven}.
 */
@NullMarked
package kpipe.web.tool;

import org.jspecify.annotations.NullMarked;
