package kpipe.cache.key;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.util.Arrays;
import kpipe.Internal;
import kpipe.codec.Sha256;
import kpipe.codec.Urls;
import org.jspecify.annotations.Nullable;

/** For a pipeline that no script declared: what stands for the code of a task. */
@Internal
public final class CodeStamp {
    private CodeStamp() {}

    /** The sizes and times of the class path, and the task's captured values. Null if those cannot be told. */
    public static @Nullable String of(Object code) {
        StringBuilder stamp = new StringBuilder();
        for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1))
            add(new File(entry), stamp);
        for (ClassLoader loader = Thread.currentThread().getContextClassLoader();
                loader != null;
                loader = loader.getParent()) {
            if (loader instanceof URLClassLoader more)
                for (URL url : more.getURLs()) add(new File(Urls.decode(url.getPath())), stamp);
        }
        try {
            return Sha256.of(stamp + Captures.of(code));
        } catch (Captures.Opaque e) {
            return null;
        }
    }

    private static void add(File file, StringBuilder stamp) {
        File[] children = Files.isSymbolicLink(file.toPath()) && file.isDirectory() ? null : file.listFiles();
        if (children != null) {
            Arrays.sort(children);
            for (File child : children) add(child, stamp);
        } else if (file.getName().endsWith(".class") || file.getName().endsWith(".jar")) {
            stamp.append(file)
                    .append(' ')
                    .append(file.length())
                    .append(' ')
                    .append(file.lastModified())
                    .append('\n');
        }
    }
}
