/**
 * Turns a script into a pipeline: it follows the imports, compiles the files or finds them in the cache, and runs the
 * script's body. The way in is {@link kpipe.host.ScriptHost}, and an IDE finds the script definitions here. It may use
 * its four subpackages, the DSL and the runtime.
 */
@NullMarked
package kpipe.host;

import org.jspecify.annotations.NullMarked;
