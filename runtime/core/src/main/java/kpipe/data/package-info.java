/**
 * Values that come from JSON or YAML, with errors that say where in the file a wrong value stands.
 *
 * <p>The way in is {@link kpipe.data.Data}. It may use {@code file} and {@code flow}, to read files for a task.
 */
@NullMarked
package kpipe.data;

import org.jspecify.annotations.NullMarked;
