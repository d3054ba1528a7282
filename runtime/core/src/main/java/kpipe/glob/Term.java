package kpipe.glob;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One piece of the pattern for a name. */
sealed interface Term {
    record Text(String text) implements Term {}

    /** {@code *}. */
    record Star() implements Term {}

    /** A bracket expression, or {@code ?} when there is none. */
    record One(@Nullable CharClass among) implements Term {}

    /** An extglob; {@code kind} is the character before its parenthesis. */
    record Group(char kind, List<List<Term>> choices) implements Term {}
}
