/**
 * Matches paths against patterns, one name at a time, and spells paths as the runtime holds them. It never touches
 * the disk.
 *
 * <p>Nothing here is API. The way in is {@link kpipe.glob.GlobList} for patterns and {@link kpipe.glob.SlashPath} for
 * paths. It may use only {@code kpipe}.
 */
@NullMarked
package kpipe.glob;

import org.jspecify.annotations.NullMarked;
