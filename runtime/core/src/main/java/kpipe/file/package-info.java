/** Files as values, their contents and text, and the one door to the disk. */
@NullMarked
package kpipe.file;

import org.jspecify.annotations.NullMarked;
