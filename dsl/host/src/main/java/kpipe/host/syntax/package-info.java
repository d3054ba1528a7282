/**
 * Parses a script with Kotlin's own parser, in the compiler's process only. The way in is {@link
 * kpipe.host.syntax.SyntaxTree}. It uses no other package of the host.
 */
@NullMarked
package kpipe.host.syntax;

import org.jspecify.annotations.NullMarked;
