/**
 * Shrinks JPEG and PNG images. The JDK decodes their samples, and this package turns those into upright sRGB and
 * resamples them. It draws nothing, so it needs no display.
 *
 * <p>The way in is the step {@code Resize}. Nothing here is API. It may use the core runtime.
 */
@NullMarked
package kpipe.web.image;

import org.jspecify.annotations.NullMarked;
