/**
 * Keeps records and contents in the user's cache folder, and defines their formats. The ways in are {@link
 * kpipe.cache.store.ResultCache} and {@link kpipe.cache.store.Downloads}.
 *
 * <p>Nothing here is API. The package knows nothing of tasks, and may use {@code disk} and what that uses.
 */
@NullMarked
package kpipe.cache.store;

import org.jspecify.annotations.NullMarked;
