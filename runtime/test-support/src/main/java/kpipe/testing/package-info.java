/**
 * Supports kpipe's own tests, and is no part of the product. A test calls {@link kpipe.testing.Needs} to say what it
 * needs of the machine, and extends {@code FuzzSpec} to fuzz a parser. This package uses nothing else of kpipe, so that every module's tests can depend on it.
 */
@NullMarked
package kpipe.testing;

import org.jspecify.annotations.NullMarked;
