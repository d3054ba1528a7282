/**
 * Runs gulp plugins, Node libraries and gulpfiles in the project's own Node.
 */
@NullMarked
package kpipe.node;

import org.jspecify.annotations.NullMarked;
