package kpipe.host;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;

/**
 * What a script's own libraries see of kpipe: its API and the libraries in that API. kpipe's other libraries are out of
 * sight, so a script can bring any version of them.
 */
final class Libraries extends ClassLoader {
    private static final List<String> SHARED = List.of(
            "kpipe.", "kotlin.", "kotlinx.coroutines.", "okio.", "org.jspecify.", "io.kotest.", "org.opentest4j.");

    private Libraries() {
        super(getPlatformClassLoader());
    }

    static ClassLoader of(List<String> jars) {
        return jars.isEmpty() ? Libraries.class.getClassLoader() : open(jars);
    }

    static URLClassLoader open(List<String> jars) {
        URL[] urls = new URL[jars.size()];
        try {
            for (int i = 0; i < urls.length; i++)
                urls[i] = new File(jars.get(i)).toURI().toURL();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new URLClassLoader(urls, new Libraries());
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        for (String prefix : SHARED)
            if (name.startsWith(prefix)) return Libraries.class.getClassLoader().loadClass(name);
        throw new ClassNotFoundException(name);
    }
}
