package kpipe.file;

import org.jspecify.annotations.Nullable;

/** Names a value that steps attach to a file. Keys with the same name and type are the same key. */
@SuppressWarnings("UnusedTypeParameter") // It ties a value to its key, in Attributes.
public final class AttributeKey<T> {
    private final String name;
    private final Class<?> type;

    private AttributeKey(String name, Class<?> type) {
        this.name = name;
        this.type = type;
    }

    public static <T> AttributeKey<T> of(String name, Class<? super T> type) {
        return new AttributeKey<>(name, type);
    }

    public String getName() {
        return name;
    }

    Class<?> type() {
        return type;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AttributeKey<?> key && name.equals(key.name) && type == key.type;
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }
}
