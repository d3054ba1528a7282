/**
 * Knows where kpipe's own jars lie, and makes the class-data archives that speed up its start. The way in is {@link
 * kpipe.host.install.Installation}. It may use the DSL and the runtime, and no other package of the host.
 */
@NullMarked
package kpipe.host.install;

import org.jspecify.annotations.NullMarked;
