package kpipe.disk;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;
import kpipe.Internal;
import kpipe.codec.Sha256;
import org.jspecify.annotations.Nullable;

/** What lies at a path, as one text that records and claims can compare. The state of a file is its digest. */
@Internal
public final class FileState {
    public static final String ABSENT = "";
    public static final String FOLDER = "/";
    /** The target follows. */
    public static final String LINK = "->";

    private static final String OTHER = "?";

    /** Gives the digest of a file, from memory if the file is known in this state. */
    public interface Hasher {
        String digest(String path, Stat stat);
    }

    private FileState() {}

    public static String of(String path, @Nullable Stat stat, Disk disk, Hasher hasher) {
        if (stat == null) return ABSENT;
        return switch (stat.kind()) {
            case FILE -> hasher.digest(path, stat);
            case LINK -> LINK + disk.readLink(path);
            case FOLDER -> FOLDER;
            case OTHER -> OTHER;
        };
    }

    /** A file that cannot be read gets a digest that matches no other; whoever needs its contents will say why. */
    public static String digest(String path) {
        try (InputStream in = new FileInputStream(path)) {
            return Sha256.of(in);
        } catch (IOException e) {
            return "unreadable " + UUID.randomUUID();
        }
    }
}
