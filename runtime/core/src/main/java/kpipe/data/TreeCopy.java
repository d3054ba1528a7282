package kpipe.data;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** Makes one unmodifiable copy of a tree of values. Its limits stop YAML aliases that multiply or contain themselves. */
final class TreeCopy {
    static final int DEEPEST = 200;
    private static final int MOST_VALUES = 10_000_000;

    private final String source;
    private final boolean plainNumbers;
    private int count;

    /** With {@code plainNumbers}, the copy holds the JDK's numbers. Otherwise it holds a {@link Numeral} for each. */
    TreeCopy(String source, boolean plainNumbers) {
        this.source = source;
        this.plainNumbers = plainNumbers;
    }

    @Nullable
    Object of(@Nullable Object tree) {
        check(tree);
        return copy(tree);
    }

    /** Fails if the tree is past the limits, before any memory is spent on a copy. */
    void check(@Nullable Object tree) {
        measure(tree, 0);
    }

    static KpipeException tooDeep(String source) {
        return new KpipeException(source + " nests deeper than " + DEEPEST + " levels");
    }

    private void measure(@Nullable Object value, int depth) {
        if (depth > DEEPEST) throw tooDeep(source);
        if (++count > MOST_VALUES) throw new KpipeException(source + " holds more than 10 million values");
        if (value instanceof Data data) measure(data.tree(), depth);
        else if (value instanceof Map<?, ?> map) for (Object each : map.values()) measure(each, depth + 1);
        else if (value instanceof Iterable<?> list) for (Object each : list) measure(each, depth + 1);
    }

    private @Nullable Object copy(@Nullable Object value) {
        if (value == null || value instanceof String || value instanceof Boolean) return value;
        if (value instanceof Data data) return copy(data.tree());
        if (value instanceof Number number)
            return plainNumbers ? Numeral.of(number).value() : Numeral.of(number);
        if (value instanceof Map<?, ?> map) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            map.forEach((key, each) -> entries.put(String.valueOf(key), copy(each)));
            return Collections.unmodifiableMap(entries);
        }
        if (value instanceof Iterable<?> list) {
            List<@Nullable Object> elements = new ArrayList<>();
            for (Object each : list) elements.add(copy(each));
            return Collections.unmodifiableList(elements);
        }
        throw new KpipeException(
                source + " holds a value of the class " + value.getClass().getSimpleName()
                        + ", but data holds only maps, lists, texts, numbers, booleans and null");
    }
}
