/** The {@code kpipe} command: its arguments, and everything that it prints. */
@NullMarked
package kpipe.cli;

import org.jspecify.annotations.NullMarked;
