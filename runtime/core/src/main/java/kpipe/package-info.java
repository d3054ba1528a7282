/**
 * The error type that users catch, and the mark for what is not API. Every other package may use this one, and it
 * uses none of them.
 */
@NullMarked
package kpipe;

import org.jspecify.annotations.NullMarked;
