/** The tasks of an unchanged gulpfile: listing them, and running them with the project's own gulp. */
@Internal
@NullMarked
package kpipe.node.gulpfile;

import kpipe.Internal;
import org.jspecify.annotations.NullMarked;
