/** What every other package shares: the error type and the mark for what is not API. */
@NullMarked
package kpipe;

import org.jspecify.annotations.NullMarked;
