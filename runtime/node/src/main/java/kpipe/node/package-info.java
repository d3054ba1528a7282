/** gulp plugins, Node libraries and whole gulpfiles, run by the project's own Node. */
@NullMarked
package kpipe.node;

import org.jspecify.annotations.NullMarked;
