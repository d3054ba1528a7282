/** The one pattern matcher. It knows names and paths, and never touches the disk. */
@NullMarked
package kpipe.glob;

import org.jspecify.annotations.NullMarked;
