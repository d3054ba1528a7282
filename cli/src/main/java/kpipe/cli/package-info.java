/**
 * The {@code kpipe} command: it reads the command line, runs one command, and words all that the user sees. The way in
 * is {@link kpipe.cli.Main}, and {@code Invocation} picks the command. It may use the host and the runtime, and no
 * other package may use it.
 */
@NullMarked
package kpipe.cli;

import org.jspecify.annotations.NullMarked;
