/**
 * Holds the built-in steps.
 *
 * <p>The ways in are the factories {@link kpipe.step.Steps}, {@link kpipe.step.Archives}, {@link kpipe.step.Hooks},
 * {@link kpipe.step.Sources} and {@link kpipe.step.Expect}. The steps are models for plugins, so they may use only
 * the API and the helpers of {@code glob}, {@code codec}, {@code message} and {@code syntax}. The hooks and
 * sources also use the glue to coroutines.
 */
@NullMarked
package kpipe.step;

import org.jspecify.annotations.NullMarked;
