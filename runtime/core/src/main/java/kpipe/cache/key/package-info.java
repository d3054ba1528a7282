/**
 * Works out the digests that cache keys are made of: those of files, of code, and of the values that code holds.
 * Each class is its own way in.
 *
 * <p>Nothing here is API. The package may use {@code disk} and what that uses.
 */
@NullMarked
package kpipe.cache.key;

import org.jspecify.annotations.NullMarked;
