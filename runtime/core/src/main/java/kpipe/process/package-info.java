/**
 * Runs other programs for a task, and as steps. The way in is {@link kpipe.process.Programs}.
 *
 * <p>In a cached task a program is traced, and {@code kpipe.process.access} turns what it did into the task's reads
 * and outputs. The package may use that, {@code trace}, {@code flow} and what those use.
 */
@NullMarked
package kpipe.process;

import org.jspecify.annotations.NullMarked;
