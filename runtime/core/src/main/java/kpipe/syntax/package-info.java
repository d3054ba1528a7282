/**
 * Splits JavaScript and CSS into tokens with their positions, for the steps that must change a few characters and
 * leave all others alone. It also runs regexes that need a deep stack.
 *
 * <p>The ways in are {@code ScriptTokens}, {@code CssTokens}, {@code MapComment} and {@code DeepMatching}. Nothing
 * here is API, and it may use only {@code codec} and {@code message}.
 */
@NullMarked
package kpipe.syntax;

import org.jspecify.annotations.NullMarked;
