package kpipe.host.compile;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import kpipe.Internal;

/**
 * The parent loader of a script's own libraries. It shows them only kpipe and the libraries in kpipe's API, so that a
 * script can bring its own version of any other library that kpipe uses.
 */
@Internal
public final class LibraryLoader extends ClassLoader {
    private static final List<String> SHARED = List.of(
            "kpipe.", "kotlin.", "kotlinx.coroutines.", "okio.", "org.jspecify.", "io.kotest.", "org.opentest4j.");

    private LibraryLoader() {
        super(getPlatformClassLoader());
    }

    /** Returns a loader for these jars, or kpipe's own loader if there are none. */
    public static ClassLoader of(List<String> jars) {
        return jars.isEmpty() ? LibraryLoader.class.getClassLoader() : open(jars);
    }

    static URLClassLoader open(List<String> jars) {
        URL[] urls = new URL[jars.size()];
        try {
            for (int i = 0; i < urls.length; i++)
                urls[i] = new File(jars.get(i)).toURI().toURL();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new URLClassLoader(urls, new LibraryLoader());
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        for (String prefix : SHARED)
            if (name.startsWith(prefix))
                return LibraryLoader.class.getClassLoader().loadClass(name);
        throw new ClassNotFoundException(name);
    }
}
