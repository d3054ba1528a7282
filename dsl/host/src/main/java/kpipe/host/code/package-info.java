/**
 * Works out what each function, value and class of a compiled script refers to, for the keys of cached tasks. It
 * runs in the compiler's process only. The way in is {@link kpipe.host.code.CodeAnalysis}. It may use the runtime,
 * and no other package of the host.
 */
@NullMarked
package kpipe.host.code;

import org.jspecify.annotations.NullMarked;
