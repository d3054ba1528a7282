/**
 * Tells quickly that nothing has changed since a task was last found up to date, from the sizes and times of its
 * files alone. The ways in are {@link kpipe.cache.snapshot.SnapshotWriter} and {@link
 * kpipe.cache.snapshot.Snapshot}. It may use {@code cache.key}, {@code cache.store}, {@code disk} and {@code
 * flow}.
 */
@NullMarked
package kpipe.cache.snapshot;

import org.jspecify.annotations.NullMarked;
