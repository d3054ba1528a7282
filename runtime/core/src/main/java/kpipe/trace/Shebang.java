package kpipe.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads the {@code #!} line of a script. */
final class Shebang {
    /** How many interpreters in a row the kernel follows. */
    static final int DEEPEST = 5;

    private static final int LONGEST = 256;

    private Shebang() {}

    /** What follows the {@code #!}, or null if the file is no script or cannot be read. */
    static @Nullable String line(String file) {
        // Opening a named pipe would wait for its writer.
        if (!new File(file).isFile()) return null;
        try (InputStream in = new FileInputStream(file)) {
            String start = new String(in.readNBytes(LONGEST), UTF_8);
            int end = start.indexOf('\n');
            return start.startsWith("#!")
                    ? start.substring(2, end < 0 ? start.length() : end).strip()
                    : null;
        } catch (IOException e) {
            return null;
        }
    }

    /** The first word of that line. */
    static @Nullable String interpreter(String file) {
        String line = line(file);
        if (line == null || line.isEmpty()) return null;
        int end = line.replace('\t', ' ').indexOf(' ');
        return end < 0 ? line : line.substring(0, end);
    }
}
