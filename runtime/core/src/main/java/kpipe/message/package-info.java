/**
 * Helps to word errors and warnings: plurals and lists, near matches, excerpts of a text, and the causes of I/O
 * failures.
 *
 * <p>Nothing here is API. Each class is its own way in, and the package may use only {@code kpipe}.
 */
@NullMarked
package kpipe.message;

import org.jspecify.annotations.NullMarked;
