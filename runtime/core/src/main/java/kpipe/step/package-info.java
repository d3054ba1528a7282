/** The built-in steps, written against the same API as anyone's. */
@NullMarked
package kpipe.step;

import org.jspecify.annotations.NullMarked;
