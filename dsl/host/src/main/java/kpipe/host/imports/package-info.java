/**
 * Finds the modules and libraries that a script imports, fetches those from git and Maven, and pins them in the lock
 * file. The way in is {@link kpipe.host.imports.ScriptGraph}. It may use {@code kpipe.host.source} and the runtime.
 */
@NullMarked
package kpipe.host.imports;

import org.jspecify.annotations.NullMarked;
