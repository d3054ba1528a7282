/**
 * Words what is wrong with a script, and how to mend it. The way in is {@link kpipe.host.advice.Advice}. It may
 * use the host's {@code source} and {@code syntax}, and the DSL.
 */
@NullMarked
package kpipe.host.advice;

import org.jspecify.annotations.NullMarked;
