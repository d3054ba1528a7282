/** Source maps: their format, their comments, and how they compose. */
@NullMarked
package kpipe.sourcemap;

import org.jspecify.annotations.NullMarked;
