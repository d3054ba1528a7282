/**
 * Fingerprints: puts a hash of its contents into each file's name, and rewrites the references to the file.
 *
 * <p>The way in is {@code Revisions}. The three {@code ...References} classes find what may be a reference, {@code
 * Site} says which file it leads to, and {@code Leftovers} warns of the old names that remain. Nothing here is API. It
 * may use the core runtime.
 */
@NullMarked
package kpipe.web.rev;

import org.jspecify.annotations.NullMarked;
