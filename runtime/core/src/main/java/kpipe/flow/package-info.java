/**
 * Defines flows and steps for Java, and runs them on coroutines.
 *
 * <p>A caller starts at {@link kpipe.flow.FilePipe}. The author of a step implements {@link kpipe.flow.FileStep} or
 * {@link kpipe.flow.Stage}, and reaches the task through {@link kpipe.flow.Context}. The classes whose names end
 * in {@code Flow} are the engine. The package may use {@code file}, {@code disk} and the packages below them, and
 * knows nothing of tasks or the cache.
 */
@NullMarked
package kpipe.flow;

import org.jspecify.annotations.NullMarked;
