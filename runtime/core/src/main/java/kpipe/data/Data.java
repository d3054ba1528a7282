package kpipe.data;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.file.Encoding;
import kpipe.flow.Context;
import kpipe.message.NearMatch;
import kpipe.message.Words;
import org.jspecify.annotations.Nullable;

/**
 * A value from JSON or YAML: a map, a list, a text, a number, a boolean or null. It is immutable.
 *
 * <p>Asking for a key that is missing, or for a type that the value does not have, throws a {@link KpipeException} that
 * names the source and the path to the value, such as {@code site.yaml: menu[2].title}.
 *
 * <pre>{@code
 * String version = Data.readJson("package.json").get("version").getText();
 * }</pre>
 */
public final class Data {
    private final @Nullable Object value;
    private final String source;
    private final String path;

    private Data(@Nullable Object value, String source, String path) {
        this.value = value;
        this.source = source;
        this.path = path;
    }

    /**
     * Copies a tree of maps, lists, strings, numbers, booleans, nulls and other {@code Data}, such as a JSON parser
     * returns. Any other type is refused, and so is a tree of more than 200 levels or 10 million values.
     *
     * @param source what errors call the tree, such as a file's path
     */
    public static Data of(@Nullable Object value, String source) {
        return new Data(new TreeCopy(source, false).of(value), source, "");
    }

    /**
     * Reads a JSON file, as a recorded read of the current task or script. The file is UTF-8 unless a byte-order mark
     * says otherwise. Comments and trailing commas are allowed in {@code *.jsonc}, {@code tsconfig*.json}, {@code
     * jsconfig*.json} and files whose names start with a dot.
     */
    public static Data readJson(String path) {
        return of(JsonText.parse(read(path), path), path);
    }

    /** Reads a YAML 1.2 file with one document, as {@link #readJson} reads JSON. An empty file gives null data. */
    public static Data readYaml(String path) {
        return of(YamlText.parseKeepingNumerals(read(path), path), path);
    }

    /** Returns the value of a key of this map. It fails if the key is missing. */
    public Data get(String key) {
        Map<?, ?> map = as(Map.class, "a map");
        if (map.containsKey(key)) return child(key, map.get(key));
        List<String> keys = map.keySet().stream().map(String::valueOf).toList();
        String near = NearMatch.help(key, keys);
        throw new KpipeException(
                place() + " has no key '" + key + "'",
                near != null ? near : keys.isEmpty() ? "it is empty" : "its keys are " + Words.some(keys));
    }

    /** Returns an element of this list, counting from 0. It fails if the list is too short. */
    public Data get(int index) {
        List<?> list = as(List.class, "a list");
        if (index >= 0 && index < list.size()) return new Data(list.get(index), source, path + "[" + index + "]");
        throw new KpipeException(
                place() + " has no element " + index + ": it has " + Words.count(list.size(), "element"));
    }

    /** Returns the value of a key, or null if the key is missing, its value is null, or this data is itself null. */
    public @Nullable Data orNull(String key) {
        Object found = value == null ? null : as(Map.class, "a map").get(key);
        return found == null ? null : child(key, found);
    }

    /** Whether the value is null. */
    public boolean isNull() {
        return value == null;
    }

    /** Returns a text. A number or boolean is spelled as in its file, so the version {@code 1.10} keeps its zero. */
    public String getText() {
        return value instanceof Number || value instanceof Boolean ? value.toString() : as(String.class, "a text");
    }

    /** Returns a number. A text is refused, even if it holds digits. */
    public double getNumber() {
        return as(Number.class, "a number").doubleValue();
    }

    /** Returns a whole number. It fails if the number has a fraction or does not fit an {@code int}. */
    public int getInt() {
        double number = getNumber();
        if (number == (int) number) return (int) number;
        throw wrongType("a whole number of 32 bits");
    }

    /** Returns a boolean. A text is refused, and in YAML 1.2 {@code yes} and {@code no} are texts. */
    public boolean getBoolean() {
        return as(Boolean.class, "a boolean");
    }

    /** Returns the elements of this list. */
    public List<Data> getList() {
        List<Data> elements = new ArrayList<>();
        for (int i = 0, size = as(List.class, "a list").size(); i < size; i++) elements.add(get(i));
        return Collections.unmodifiableList(elements);
    }

    /** Returns the entries of this map, in the order of the file. */
    public Map<String, Data> getMap() {
        Map<String, Data> entries = new LinkedHashMap<>();
        Map<?, ?> map = as(Map.class, "a map");
        map.forEach((key, each) -> entries.put(key.toString(), child(key.toString(), each)));
        return Collections.unmodifiableMap(entries);
    }

    /**
     * Returns the value as unmodifiable maps and lists, strings, booleans, null, and the JDK's own kinds of number. A
     * fraction from a file is a {@link BigDecimal}.
     */
    public @Nullable Object toPlain() {
        return new TreeCopy(source, true).of(value);
    }

    /** Two are equal if their values are, wherever they came from. Numbers must also be spelled alike. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Data data && Objects.equals(value, data.value);
    }

    @Override
    public int hashCode() {
        return Objects.hashCode(value);
    }

    /** Returns a text as it is, and any other value as JSON on one line. */
    @Override
    public String toString() {
        return value instanceof Map || value instanceof List ? Json.write(toPlain()) : String.valueOf(value);
    }

    @Nullable
    Object tree() {
        return value;
    }

    private static String read(String path) {
        return Encoding.decode(Context.current().readBytes(path), null, () -> path, null);
    }

    private Data child(String key, @Nullable Object found) {
        if (!key.matches("[\\p{L}_$][\\p{L}\\d_$-]*"))
            return new Data(found, source, path + "[" + Json.write(key) + "]");
        return new Data(found, source, path.isEmpty() ? key : path + "." + key);
    }

    private <T> T as(Class<T> type, String wanted) {
        if (value != null && type.isInstance(value)) return type.cast(value);
        throw wrongType(wanted);
    }

    private KpipeException wrongType(String wanted) {
        String found;
        if (value instanceof Map) found = "a map";
        else if (value instanceof List) found = "a list";
        else if (value instanceof String text)
            found = "the text " + Json.write(text.length() > 40 ? text.substring(0, 40) + "..." : text);
        else found = (value instanceof Number ? "the number " : "") + value;
        return new KpipeException(place() + " is " + found + ", not " + wanted);
    }

    private String place() {
        return path.isEmpty() ? source : source + ": " + path;
    }
}
