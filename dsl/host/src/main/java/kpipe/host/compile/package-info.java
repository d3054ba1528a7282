/**
 * Compiles scripts in a process of its own, caches the classes, and loads them. The way in is {@link
 * kpipe.host.compile.ScriptCompiler}. It may use the host's {@code source}, {@code syntax}, {@code advice}, {@code imports} and {@code install}, the
 * DSL and the runtime.
 */
@NullMarked
package kpipe.host.compile;

import org.jspecify.annotations.NullMarked;
