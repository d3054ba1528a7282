/**
 * Knows where kpipe's own jars lie, makes the class-data archives that speed up its start, and starts the
 * processes that outlive a command. The way in is {@link kpipe.host.install.Installation}. It may use the DSL and
 * the runtime, and no other package of the host.
 */
@NullMarked
package kpipe.host.install;

import org.jspecify.annotations.NullMarked;
