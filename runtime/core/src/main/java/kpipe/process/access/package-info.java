/**
 * Turns the file accesses of a traced program into the reads and outputs of its task. The way in is {@link
 * kpipe.process.access.AccessLog}.
 *
 * <p>Nothing here is API. The package may use {@code trace}, {@code flow} and what those use.
 */
@NullMarked
package kpipe.process.access;

import org.jspecify.annotations.NullMarked;
