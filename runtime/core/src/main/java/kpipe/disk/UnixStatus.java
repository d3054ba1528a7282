package kpipe.disk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import kpipe.file.FileKind;
import org.jspecify.annotations.Nullable;

/**
 * Reads the status of a file on Unix. Java's way to the status time and the inode is a map by names, which costs more than
 * the system call. So where the launcher has opened the JDK's own class, its fields are read instead.
 */
final class UnixStatus {
    private static final Field @Nullable [] FIELDS =
            find("st_mode", "st_size", "st_mtime_sec", "st_mtime_nsec", "st_ctime_sec", "st_ctime_nsec", "st_ino");

    private UnixStatus() {}

    static Stat of(Path path, LinkOption[] options) throws IOException {
        Field[] fields = FIELDS;
        if (fields == null) return byNames(path, options);
        Object status = Files.readAttributes(path, PosixFileAttributes.class, options);
        try {
            return stat(
                    fields[0].getInt(status),
                    fields[1].getLong(status),
                    nanos(fields[2].getLong(status), fields[3].getLong(status)),
                    nanos(fields[4].getLong(status), fields[5].getLong(status)),
                    fields[6].getLong(status));
        } catch (IllegalAccessException | IllegalArgumentException otherFileSystem) {
            return byNames(path, options);
        }
    }

    private static Stat byNames(Path path, LinkOption[] options) throws IOException {
        Map<String, Object> values = Files.readAttributes(path, "unix:mode,size,lastModifiedTime,ctime,ino", options);
        return stat(
                (Integer) requireNonNull(values.get("mode")),
                (Long) requireNonNull(values.get("size")),
                ((FileTime) requireNonNull(values.get("lastModifiedTime"))).to(TimeUnit.NANOSECONDS),
                ((FileTime) requireNonNull(values.get("ctime"))).to(TimeUnit.NANOSECONDS),
                (Long) requireNonNull(values.get("ino")));
    }

    private static Stat stat(int mode, long size, long modified, long changed, long inode) {
        FileKind kind =
                switch (mode & 0170000) {
                    case 0100000 -> FileKind.FILE;
                    case 0040000 -> FileKind.FOLDER;
                    case 0120000 -> FileKind.LINK;
                    default -> FileKind.OTHER;
                };
        return new Stat(kind, size, mode & 0777, modified, changed, inode);
    }

    /** A time past the year 2262 is the latest that fits, as it is by the other way. */
    private static long nanos(long seconds, long nanos) {
        long whole = TimeUnit.SECONDS.toNanos(seconds);
        return whole > Long.MAX_VALUE - nanos ? Long.MAX_VALUE : whole + nanos;
    }

    private static Field @Nullable [] find(String... names) {
        try {
            Class<?> type = Class.forName("sun.nio.fs.UnixFileAttributes");
            Field[] fields = new Field[names.length];
            for (int i = 0; i < names.length; i++) {
                fields[i] = type.getDeclaredField(names[i]);
                if (!fields[i].trySetAccessible()) return null;
            }
            return fields;
        } catch (ReflectiveOperationException otherJdk) {
            return null;
        }
    }
}
