/**
 * Splits JavaScript and CSS into tokens with their positions, for the steps that must change a few characters and
 * leave all others alone.
 *
 * <p>The ways in are {@code ScriptTokens}, {@code CssTokens} and {@code MapComment}. Nothing here is API, and it may use
 * only {@code codec}.
 */
@NullMarked
package kpipe.syntax;

import org.jspecify.annotations.NullMarked;
