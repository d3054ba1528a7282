/**
 * Records what a cached task does, and later replays that record in place of running the task. The way in is
 * {@link kpipe.cache.CachedTask}.
 *
 * <p>Nothing here is API. The package may use its two subpackages, {@code process}, {@code flow} and what those use.
 */
@NullMarked
package kpipe.cache;

import org.jspecify.annotations.NullMarked;
