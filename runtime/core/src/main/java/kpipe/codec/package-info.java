/**
 * Turns values into bytes or text and back: binary records, JSON, digests and URLs.
 *
 * <p>Nothing here is API. Each class is its own way in, and the package may use only {@code kpipe} and {@code
 * kpipe.message}.
 */
@NullMarked
package kpipe.codec;

import org.jspecify.annotations.NullMarked;
