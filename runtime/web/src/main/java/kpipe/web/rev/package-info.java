/**
 * Fingerprints: puts a hash of its contents into each file's name, and rewrites the references to the file.
 *
 * <p>The way in is {@code Revisions}. Nothing here is API. It may use the core runtime.
 */
@NullMarked
package kpipe.web.rev;

import org.jspecify.annotations.NullMarked;
