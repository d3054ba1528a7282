/** Other programs: finding them, running them, and stopping them with all that they started. */
@NullMarked
package kpipe.process;

import org.jspecify.annotations.NullMarked;
