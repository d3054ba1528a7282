package kpipe.web.rev;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A piece of a file's text with its escapes undone, such as an attribute's value or a string inside that. A hash goes
 * before a dot, so only dots have to be traced back to the file, and they are matched by counting.
 */
final class Fragment {
    final String text;

    private final @Nullable Fragment parent;
    private final int start;
    private final String raw;
    private int @Nullable [] dots;
    private int @Nullable [] rawDots;

    Fragment(String text) {
        this(null, 0, text, text);
    }

    private Fragment(@Nullable Fragment parent, int start, String raw, String text) {
        this.parent = parent;
        this.start = start;
        this.raw = raw;
        this.text = text;
    }

    Fragment part(int from, int to) {
        return part(from, to, UnaryOperator.identity());
    }

    Fragment part(int from, int to, UnaryOperator<String> unescape) {
        String written = text.substring(from, to);
        return new Fragment(this, from, written, unescape.apply(written));
    }

    /** Returns the offset in the file of the character at an index. Where there were escapes, it is -1 but for a dot. */
    int offsetOf(int index) {
        int inRaw = index < 0 || raw.length() == text.length() ? index : dotInRaw(index);
        return parent == null || inRaw < 0 ? inRaw : parent.offsetOf(start + inRaw);
    }

    /** Returns -1 if a dot was itself written as an escape. */
    private int dotInRaw(int index) {
        if (dots == null || rawDots == null) {
            dots = dotsOf(text);
            rawDots = dotsOf(raw);
        }
        int ordinal = Arrays.binarySearch(dots, index);
        return ordinal < 0 || dots.length != rawDots.length ? -1 : rawDots[ordinal];
    }

    private static int[] dotsOf(String text) {
        return IntStream.range(0, text.length())
                .filter(i -> text.charAt(i) == '.')
                .toArray();
    }
}
