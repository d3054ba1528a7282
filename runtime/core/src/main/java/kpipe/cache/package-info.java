/** What lets a cached task be skipped: the record of its reads and writes, and the results of its per-file steps. */
@NullMarked
package kpipe.cache;

import org.jspecify.annotations.NullMarked;
