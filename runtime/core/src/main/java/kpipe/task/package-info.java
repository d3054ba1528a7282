/**
 * Declares tasks, plans them and runs them. The way in is {@link kpipe.task.Pipeline}, and a run tells of itself
 * only through {@link kpipe.task.Event}.
 *
 * <p>The package may use {@code cache}, {@code process}, {@code flow} and what those use.
 */
@NullMarked
package kpipe.task;

import org.jspecify.annotations.NullMarked;
