/** Finds a script's modules, compiles them in a process of its own, caches the result, and loads it. */
@NullMarked
package kpipe.host;

import org.jspecify.annotations.NullMarked;
