/**
 * Runs tasks again when files change, and keeps programs running meanwhile.
 *
 * <p>The API is {@link kpipe.watch.Watcher} and {@link kpipe.watch.Service}, with their options. {@code kpipe watch}
 * uses {@link kpipe.watch.ChangeDetector} directly. The package may use {@code task}, {@code process} and all
 * below them.
 */
@NullMarked
package kpipe.watch;

import org.jspecify.annotations.NullMarked;
