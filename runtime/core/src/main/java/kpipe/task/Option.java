package kpipe.task;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/**
 * A value that a task takes from the command line. Its type is a boolean, a number, a string, an enum, a path (Okio's,
 * {@code java.nio}'s or a {@code File}, resolved against the project root), or a list of one of those. Immutable.
 */
public final class Option<T> {
    private final String name;
    private final Class<?> type;
    private final boolean list;
    private final boolean required;

    private Option(String name, Class<?> type, boolean list, boolean required) {
        this.name = name;
        this.type = type;
        this.list = list;
        this.required = required;
    }

    /** A name such as {@code outDir} becomes {@code --out-dir}. */
    public static <T> Option<T> of(String name, Class<T> type) {
        return new Option<>(flagName(name), OptionValues.check(type), false, false);
    }

    /** Takes the option any number of times. */
    public static <T> Option<List<T>> listOf(String name, Class<T> type) {
        return new Option<>(flagName(name), OptionValues.check(type), true, false);
    }

    public Option<T> required() {
        return new Option<>(name, type, list, true);
    }

    /** Without the leading dashes. */
    public String getName() {
        return name;
    }

    public boolean isRequired() {
        return required;
    }

    public boolean isList() {
        return list;
    }

    /** Whether it is a switch: {@code --name} or {@code --no-name}. */
    public boolean isFlag() {
        return type == Boolean.class && !list;
    }

    /** One of boolean, integer, number, text, path and choice. */
    public String getType() {
        return requireNonNull(OptionValues.label(type));
    }

    /** The values of an enum, as they are typed; else none. */
    public List<String> getChoices() {
        return OptionValues.choices(type);
    }

    /** As help shows it. */
    @Override
    public String toString() {
        if (isFlag()) return "--[no-]" + name;
        return "--" + name + " <" + (type.isEnum() ? String.join("|", getChoices()) : getType()) + ">"
                + (list ? "..." : "");
    }

    /** Null if the option was not given. The last of several values wins, unless this is a list. */
    @SuppressWarnings("unchecked") // The factories tie T to the type and to being a list.
    @Nullable
    T read(Map<String, List<String>> given, String root) {
        List<String> texts = given.get(name);
        if (texts == null) return null;
        List<Object> values = new ArrayList<>();
        // A comma can be part of a text or a path, but not of a number or a choice.
        boolean commas = list && (type.isEnum() || Number.class.isAssignableFrom(type));
        for (String text : texts) {
            for (String part : commas ? text.split(",", -1) : new String[] {text}) {
                values.add(OptionValues.parse(name, type, part, root));
            }
        }
        return (T) (list ? Collections.unmodifiableList(values) : values.get(values.size() - 1));
    }

    private static String flagName(String name) {
        StringBuilder flag = new StringBuilder();
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            boolean startsWord = i > 0
                    && Character.isUpperCase(c)
                    && (!Character.isUpperCase(name.charAt(i - 1))
                            || (i + 1 < name.length() && Character.isLowerCase(name.charAt(i + 1))));
            if (startsWord && flag.charAt(flag.length() - 1) != '-') flag.append('-');
            flag.append(c == '_' || c == ' ' ? '-' : Character.toLowerCase(c));
        }
        if (name.isEmpty() || name.contains("=")) throw new KpipeException("'" + name + "' cannot name an option");
        return flag.toString();
    }
}
