package kpipe.trace;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Reads from a {@link ProcessBuilder} what it would run, and how. */
final class Invocation {
    private Invocation() {}

    static String folder(ProcessBuilder builder) {
        File folder = builder.directory();
        return (folder == null ? new File("") : folder).getAbsolutePath();
    }

    /** The program's absolute path. As in the JDK, a bare name is looked for on kpipe's own PATH. */
    static String program(ProcessBuilder builder) {
        String name = builder.command().get(0);
        Path folder = Path.of(folder(builder));
        String path = System.getenv("PATH");
        if (name.indexOf('/') < 0 && name.indexOf(File.separatorChar) < 0 && path != null) {
            for (String each : path.split(File.pathSeparator, -1)) {
                File file = new File(each, name);
                if (!file.isAbsolute()) file = new File(folder.toFile(), "./" + each + "/" + name);
                if (file.isFile() && file.canExecute()) return file.getPath();
            }
        }
        return folder.resolve(name).toString();
    }

    /** As {@code NAME=value}. An inherited variable that is not valid text keeps its bytes. */
    static List<byte[]> environment(ProcessBuilder builder) throws IOException {
        List<byte[]> entries = new ArrayList<>();
        for (Map.Entry<String, String> variable : builder.environment().entrySet()) {
            String entry = variable.getKey() + "=" + variable.getValue();
            entries.add(entry.indexOf('\uFFFD') < 0 ? entry.getBytes(Libc.NAMES) : inherited(entry));
        }
        return entries;
    }

    private static byte[] inherited(String entry) throws IOException {
        byte[] all = Files.readAllBytes(Path.of("/proc/self/environ"));
        for (int start = 0, end = 0; end < all.length; end++) {
            if (all[end] != 0) continue;
            if (new String(all, start, end - start, Libc.NAMES).equals(entry))
                return Arrays.copyOfRange(all, start, end);
            start = end + 1;
        }
        return entry.getBytes(Libc.NAMES);
    }
}
