package kpipe.node;

import java.io.File;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.data.Data;
import org.jspecify.annotations.Nullable;

/**
 * Turns values into JSON for {@code modules.cjs}. Every JSON object is a tag that kpipe made, and a map's entries lie
 * one level below theirs, so no data can be taken for code.
 */
final class Arguments {
    private static final int DEEPEST = 200;
    private static final int EXACT_BITS = 53;

    private Arguments() {}

    static List<@Nullable Object> encode(@Nullable Object @Nullable [] arguments) {
        List<@Nullable Object> encoded = new ArrayList<>();
        // Java passes a lone null as the array itself.
        if (arguments == null) encoded.add(null);
        else for (Object argument : arguments) encoded.add(encode(argument, 0));
        return encoded;
    }

    private static @Nullable Object encode(@Nullable Object value, int depth) {
        if (depth > DEEPEST)
            throw new KpipeException("an argument for Node holds itself, or is more than " + DEEPEST + " levels deep");
        if (value == null || value instanceof Boolean) return value;
        if (value instanceof Number number) return encode(number);
        if (value instanceof JavaScript script) return Map.of("code", script.code);
        if (value instanceof Data data) return encode(data.toPlain(), depth);
        if (value instanceof Pattern pattern) return Patterns.encode(pattern);
        if (value instanceof kotlin.text.Regex regex) return Patterns.encode(regex.toPattern());
        if (value instanceof byte[] bytes)
            return Map.of("bytes", Base64.getEncoder().encodeToString(bytes));
        if (value instanceof CharSequence
                || value instanceof Character
                || value instanceof Path
                || value instanceof okio.Path
                || value instanceof File) return value.toString();
        if (value instanceof Map<?, ?> map) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            map.forEach((key, each) -> entries.put(String.valueOf(key), encode(each, depth + 1)));
            return Map.of("map", entries);
        }
        List<@Nullable Object> elements = new ArrayList<>();
        if (value instanceof Iterable<?> list) for (Object each : list) elements.add(encode(each, depth + 1));
        else if (value.getClass().isArray())
            for (int i = 0; i < Array.getLength(value); i++) elements.add(encode(Array.get(value, i), depth + 1));
        else throw unsupported(value);
        return elements;
    }

    private static Object encode(Number number) {
        if (!Double.isFinite(number.doubleValue())) return Map.of("number", String.valueOf(number.doubleValue()));
        boolean isWhole = number instanceof Long || number instanceof BigInteger;
        if (!isWhole || new BigInteger(number.toString()).bitLength() <= EXACT_BITS) return number;
        throw new KpipeException(
                "JavaScript cannot hold the number " + number + " exactly",
                "pass it as a text, or as javascript(\"" + number + "n\")");
    }

    private static KpipeException unsupported(Object value) {
        if (value instanceof kotlin.Function)
            return new KpipeException(
                    "a Kotlin function cannot be passed to Node", "write it as javascript(\"(file) => ...\")");
        return new KpipeException(
                "a " + value.getClass().getSimpleName() + " cannot be passed to Node",
                value instanceof kotlin.Pair
                        ? "put the options into mapOf(...)"
                        : "pass maps, lists, texts, numbers, booleans, null, Regex, Data or javascript(...)");
    }
}
