package kpipe.codec;

import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.JsonWriter;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes JSON as maps, lists, strings, numbers, booleans and null. It uses only gson's streams, which load
 * quickly.
 */
@Internal
public final class Json {
    private static final int DEEPEST = 200;

    private Json() {}

    /** Returns an ordered map of keys and values, which are given in turn. A key whose value is null is left out. */
    public static Map<String, Object> object(@Nullable Object... pairs) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            Object value = pairs[i + 1];
            if (value != null) object.put(String.valueOf(pairs[i]), value);
        }
        return object;
    }

    /**
     * Reads one value, and fails for a text that is not JSON. Whole numbers that fit are integers, and others doubles.
     */
    public static @Nullable Object parse(String text) {
        try (JsonReader in = new JsonReader(new StringReader(text))) {
            Object value = read(in, 0);
            // The reader fails here if anything follows the value.
            JsonToken unused = in.peek();
            return value;
        } catch (EOFException e) {
            throw new KpipeException("the JSON ends early", null, e);
        } catch (IOException | NumberFormatException e) {
            Matcher place = Pattern.compile(" at line \\d+ column \\d+").matcher(String.valueOf(e.getMessage()));
            throw new KpipeException("the JSON is not valid" + (place.find() ? place.group() : ""), null, e);
        }
    }

    /** Returns the value on one line. */
    public static String write(@Nullable Object value) {
        StringWriter text = new StringWriter();
        try (JsonWriter out = new JsonWriter(text)) {
            write(value, out);
        } catch (IOException e) {
            throw new AssertionError(e);
        }
        return text.toString();
    }

    private static @Nullable Object read(JsonReader in, int depth) throws IOException {
        if (depth > DEEPEST) throw new KpipeException("the JSON nests deeper than " + DEEPEST + " levels");
        JsonToken next = in.peek();
        if (next == JsonToken.BEGIN_OBJECT) {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            for (in.beginObject(); in.hasNext(); ) object.put(in.nextName(), read(in, depth + 1));
            in.endObject();
            return object;
        }
        if (next == JsonToken.BEGIN_ARRAY) {
            List<@Nullable Object> list = new ArrayList<>();
            for (in.beginArray(); in.hasNext(); ) list.add(read(in, depth + 1));
            in.endArray();
            return list;
        }
        if (next == JsonToken.BOOLEAN) return in.nextBoolean();
        if (next == JsonToken.NUMBER) return number(in.nextString());
        if (next != JsonToken.NULL) return in.nextString();
        in.nextNull();
        return null;
    }

    private static Object number(String digits) {
        double number = Double.parseDouble(digits);
        if (number == (int) number && digits.indexOf('.') < 0) return (int) number;
        return number;
    }

    private static void write(@Nullable Object value, JsonWriter out) throws IOException {
        if (value instanceof Map<?, ?> map) {
            out.beginObject();
            for (Map.Entry<?, ?> entry : map.entrySet())
                write(entry.getValue(), out.name(String.valueOf(entry.getKey())));
            out.endObject();
        } else if (value instanceof Iterable<?> list) {
            out.beginArray();
            for (Object element : list) write(element, out);
            out.endArray();
        } else if (value instanceof String text) {
            out.value(text);
        } else {
            out.jsonValue(String.valueOf(value));
        }
    }
}
