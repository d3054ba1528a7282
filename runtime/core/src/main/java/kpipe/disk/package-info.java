/**
 * Walks, reads, writes and removes a project's files, records each access, and keeps the rule of who owns which
 * output. The way in is {@link kpipe.disk.Disk}.
 *
 * <p>Nothing here is API. The package may use {@code file} and what that uses.
 */
@NullMarked
package kpipe.disk;

import org.jspecify.annotations.NullMarked;
