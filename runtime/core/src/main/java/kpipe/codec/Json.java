package kpipe.codec;

import java.util.LinkedHashMap;
import java.util.Map;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** JSON as maps, lists, strings, numbers, booleans and null. A library would cost more to load than a short run takes. */
@Internal
public final class Json {
    private Json() {}

    /** Keys and values in turn. Keys with a null value are left out. */
    public static Map<String, Object> object(@Nullable Object... pairs) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            Object value = pairs[i + 1];
            if (value != null) object.put(String.valueOf(pairs[i]), value);
        }
        return object;
    }

    /** Whole numbers that fit come as integers, others as doubles. Invalid text is a {@link KpipeException}. */
    public static @Nullable Object parse(String text) {
        return new JsonParser(text).whole();
    }

    /** On one line. */
    public static String write(@Nullable Object value) {
        StringBuilder out = new StringBuilder();
        write(value, out);
        return out.toString();
    }

    private static void write(@Nullable Object value, StringBuilder out) {
        String comma = "";
        if (value instanceof Map<?, ?> map) {
            out.append('{');
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                quote(String.valueOf(entry.getKey()), out.append(comma));
                write(entry.getValue(), out.append(':'));
                comma = ",";
            }
            out.append('}');
        } else if (value instanceof Iterable<?> list) {
            out.append('[');
            for (Object element : list) {
                write(element, out.append(comma));
                comma = ",";
            }
            out.append(']');
        } else if (value instanceof String text) {
            quote(text, out);
        } else {
            out.append(value);
        }
    }

    private static void quote(String text, StringBuilder out) {
        out.append('"');
        int plainFrom = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= ' ' && c != '"' && c != '\\') continue;
            out.append(text, plainFrom, i).append('\\');
            int known = "\"\\\n\r\t".indexOf(c);
            if (known >= 0) out.append("\"\\nrt".charAt(known));
            else out.append(c < 16 ? "u000" : "u00").append(Integer.toHexString(c));
            plainFrom = i + 1;
        }
        out.append(text, plainFrom, text.length()).append('"');
    }
}
