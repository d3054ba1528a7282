/**
 * Source maps as ECMA-426 defines them: their format, and how they compose.
 *
 * <p>The API is {@link kpipe.sourcemap.SourceMap}. Steps that edit text make its map with {@code Splice}. It may use
 * {@code glob} and {@code codec}.
 */
@NullMarked
package kpipe.sourcemap;

import org.jspecify.annotations.NullMarked;
