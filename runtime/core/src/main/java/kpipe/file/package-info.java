/**
 * A file as a value: {@link kpipe.file.PipeFile}, its contents and attributes, and the options of {@code src},
 * {@code dest} and {@code delete}. Steps start from {@code PipeFile}.
 *
 * <p>Nothing here reads or writes the project. The package may use {@code sourcemap}, {@code glob}, {@code codec} and
 * {@code message}.
 */
@NullMarked
package kpipe.file;

import org.jspecify.annotations.NullMarked;
