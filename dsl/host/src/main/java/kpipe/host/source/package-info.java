/**
 * Reads the text and the file annotations of one script, and describes errors at a place in it. The way in is {@link
 * kpipe.host.source.ScriptFile}. It may use the runtime, and no other package of the host.
 */
@NullMarked
package kpipe.host.source;

import org.jspecify.annotations.NullMarked;
