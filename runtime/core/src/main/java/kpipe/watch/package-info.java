/** Running again when files change, and programs that keep running meanwhile. */
@NullMarked
package kpipe.watch;

import org.jspecify.annotations.NullMarked;
