package kpipe.cache.key;

import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import kpipe.Internal;
import kpipe.codec.BytesOut;
import kpipe.codec.Sha256;
import kpipe.file.FileRecord;
import kpipe.file.PipeFile;
import kpipe.message.Failures;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/** The fingerprint of an object by its class and all that it holds, which for a lambda is what it captures. */
@Internal
public final class Captures {
    /** A class loader whose classes may hold state in static fields, as a script's {@code object} does. */
    public interface Statics {
        List<Class<?>> loadedClasses();
    }

    /** Something was reached whose value cannot be told. */
    public static final class Opaque extends Exception {
        Opaque(String what) {
            super(what, null, false, false);
        }
    }

    private static final int DEEPEST = 200;
    private static final int MOST_OBJECTS = 1_000_000;

    private static final Pattern HANDLES = Pattern.compile("kpipe\\.task\\.(Pipeline|TaskRef|TaskContext|Plan\\$.*)");

    /** Classes that are closed to reflection, but whose text says all. */
    private static final Pattern VALUES = Pattern.compile(
            "java\\.(lang\\.(Boolean|Character|Class)|io\\.File|net\\.URI|time\\.[A-Z].*|util\\.(UUID|Locale|.*AtomicBoolean))");

    private final BytesOut out = new BytesOut();
    private final IdentityHashMap<Object, Integer> seen = new IdentityHashMap<>();

    private Captures() {}

    public static String of(Object value) throws Opaque {
        Captures captures = new Captures();
        try {
            captures.add(value, 0);
        } catch (ReflectiveOperationException | RuntimeException e) {
            Failures.stopIfCancelled();
            throw new Opaque("a value that could not be read (" + Failures.describe(e) + ")");
        }
        return Sha256.of(captures.out.toArray());
    }

    private void add(@Nullable Object value, int depth) throws Opaque, ReflectiveOperationException {
        String plain = plain(value);
        if (value == null || plain != null) {
            out.text(value == null ? "null" : value.getClass().getName()).text(String.valueOf(plain));
            return;
        }
        Integer earlier = seen.putIfAbsent(value, seen.size());
        out.number(earlier == null ? 0 : earlier + 1L);
        if (earlier != null) return;
        if (depth > DEEPEST || seen.size() > MOST_OBJECTS) throw new Opaque("too many values");
        List<@Nullable Object> parts = parts(value);
        if (value.getClass().getClassLoader() instanceof Statics loader
                && seen.putIfAbsent(loader, seen.size()) == null) {
            for (Class<?> type : loader.loadedClasses()) if (!type.isEnum()) addFields(type, null, parts);
        }
        out.number(parts.size());
        for (Object part : parts) add(part, depth + 1);
    }

    private static @Nullable String plain(@Nullable Object value) {
        if (value == null) return null;
        String type = value.getClass().getName();
        if (value instanceof Enum<?> constant) return constant.name();
        if (value instanceof Pattern pattern) return pattern.flags() + "/" + pattern.pattern();
        if (value instanceof kotlin.text.Regex regex) return plain(regex.toPattern());
        if (value instanceof byte[] bytes) return Sha256.of(bytes);
        if (value instanceof String text) return text;
        // All that a step can learn through these is in the task's key or its record.
        if (HANDLES.matcher(type).matches()) return "";
        boolean spelledOut = value instanceof Path
                || value instanceof okio.Path
                || value instanceof Charset
                || value instanceof ByteString
                || (type.startsWith("java.")
                        && (value instanceof Number
                                || value instanceof CharSequence
                                || VALUES.matcher(type).matches()));
        return !spelledOut ? null : value instanceof ByteString bytes ? bytes.hex() : value.toString();
    }

    private List<@Nullable Object> parts(Object value) throws Opaque, ReflectiveOperationException {
        Class<?> type = value.getClass();
        List<@Nullable Object> parts = new ArrayList<>();
        if (type.isHidden()) return lambda(value);
        out.text(type.getName());
        boolean standard = type.getName().startsWith("java.");
        if (value instanceof PipeFile file) {
            FileRecord.describe(file, out);
            out.number(FileRecord.timeOnDisk(file));
            parts.add(file.getAttributes());
        } else if (type.isArray()) {
            for (int i = 0; i < java.lang.reflect.Array.getLength(value); i++)
                parts.add(java.lang.reflect.Array.get(value, i));
        } else if (standard && value instanceof Collection<?> elements) {
            parts.addAll(elements);
        } else if (standard && value instanceof Map<?, ?> map) {
            map.forEach((key, each) -> Collections.addAll(parts, key, each));
        } else if (value instanceof Optional<?> optional) {
            parts.add(optional.orElse(null));
        } else if (value instanceof AtomicReference<?> reference) {
            parts.add(reference.get());
        } else {
            for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) addFields(owner, value, parts);
        }
        return parts;
    }

    /** A Java lambda's class has another name in each run. Only a serializable one tells which method it is. */
    private List<@Nullable Object> lambda(Object value) throws Opaque, ReflectiveOperationException {
        if (!(value instanceof java.io.Serializable)) throw new Opaque("a lambda that is not Serializable");
        Method describe = value.getClass().getDeclaredMethod("writeReplace");
        describe.setAccessible(true);
        SerializedLambda lambda = (SerializedLambda) describe.invoke(value);
        out.text(lambda.getImplClass()).text(lambda.getImplMethodName()).text(lambda.getImplMethodSignature());
        List<@Nullable Object> parts = new ArrayList<>();
        for (int i = 0; i < lambda.getCapturedArgCount(); i++) parts.add(lambda.getCapturedArg(i));
        return parts;
    }

    /** The static fields if there is no instance, but not those that the compiler adds. */
    private static void addFields(Class<?> owner, @Nullable Object instance, List<@Nullable Object> parts)
            throws Opaque, IllegalAccessException {
        Field[] fields = owner.getDeclaredFields();
        Arrays.sort(fields, Comparator.comparing(Field::getName));
        for (Field field : fields) {
            if (Modifier.isStatic(field.getModifiers()) != (instance == null)) continue;
            if (instance == null && (field.isSynthetic() || field.getName().matches("INSTANCE|Companion"))) continue;
            if (!field.trySetAccessible())
                throw new Opaque("a " + (instance == null ? owner : instance.getClass()).getName());
            parts.add(field.get(instance));
        }
    }
}
