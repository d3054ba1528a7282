package kpipe.glob;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One piece of the pattern for a name. */
sealed interface Term {
    /** Matches itself. */
    record Text(String text) implements Term {}

    /** Stands for {@code *}, which matches any number of characters. */
    record Star() implements Term {}

    /** Matches one character: any of a bracket expression, or any at all if there is none, as for {@code ?}. */
    record One(@Nullable CharClass among) implements Term {}

    /** Stands for an extglob. Its kind is the character before its parenthesis. */
    record Group(char kind, List<List<Term>> choices) implements Term {}
}
