package kpipe.task;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import kpipe.KpipeException;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** The types that an option can have, and how each is read from text. */
final class OptionValues {
    private OptionValues() {}

    static @Nullable String label(Class<?> type) {
        if (type == Boolean.class) return "boolean";
        if (type == String.class) return "text";
        if (type == Integer.class || type == Long.class || type == Short.class || type == Byte.class) return "integer";
        if (type == Double.class || type == Float.class) return "number";
        if (type == Path.class || type == File.class || type == okio.Path.class) return "path";
        return type.isEnum() ? "choice" : null;
    }

    static Class<?> check(Class<?> type) {
        if (label(type) != null) return type;
        throw new KpipeException(
                "an option cannot be a " + type.getName(), "use Boolean, a number, String, an enum or a path");
    }

    static List<String> choices(Class<?> type) {
        List<String> choices = new ArrayList<>();
        if (type.isEnum())
            for (Object constant : type.getEnumConstants()) choices.add(spell(((Enum<?>) constant).name()));
        return choices;
    }

    static Object parse(String option, Class<?> type, String text, String root) {
        Object value;
        try {
            value = convert(type, text, root);
        } catch (NumberFormatException | InvalidPathException e) {
            value = null;
        }
        if (value != null) return value;
        String expected = type.isEnum()
                ? "one of " + String.join(", ", choices(type))
                : switch (requireNonNull(label(type))) {
                    case "boolean" -> "true or false";
                    case "integer" ->
                        "a whole number that fits in " + (type == Integer.class ? "Int" : type.getSimpleName());
                    default -> "a " + label(type);
                };
        throw new UsageException("--" + option + " takes " + expected + ", not '" + text + "'", null);
    }

    private static @Nullable Object convert(Class<?> type, String text, String root) {
        if (type == String.class) return text;
        if (type == Boolean.class) return (text.equals("true") || text.equals("false")) ? Boolean.valueOf(text) : null;
        if (type == Integer.class) return Integer.valueOf(text);
        if (type == Long.class) return Long.valueOf(text);
        if (type == Short.class) return Short.valueOf(text);
        if (type == Byte.class) return Byte.valueOf(text);
        if (type == Double.class || type == Float.class) {
            // Unlike Double, BigDecimal takes no "NaN" and no "1d".
            java.math.BigDecimal exact = new java.math.BigDecimal(text);
            Number number = type == Double.class ? (Number) exact.doubleValue() : (Number) exact.floatValue();
            return Double.isFinite(number.doubleValue()) ? number : null;
        }
        if (type.isEnum()) return constant(type.getEnumConstants(), text);
        if (text.isEmpty()) return null;
        String path = SlashPath.resolve(root, text);
        return type == File.class ? new File(path) : type == Path.class ? Path.of(path) : okio.Path.get(path);
    }

    private static @Nullable Object constant(Object[] constants, String text) {
        for (Object constant : constants) if (((Enum<?>) constant).name().equals(text)) return constant;
        for (Object constant : constants) if (spell(((Enum<?>) constant).name()).equals(spell(text))) return constant;
        return null;
    }

    private static String spell(String constant) {
        return constant.toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
