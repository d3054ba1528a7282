/** Flows and steps: the plain Java API, and the engine that runs it on coroutines. */
@NullMarked
package kpipe.flow;

import org.jspecify.annotations.NullMarked;
