package kpipe.host;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import kpipe.dsl.function.Signature;
import org.jspecify.annotations.Nullable;

/** Defines a compiled script's classes from memory. */
final class ScriptLoader extends ClassLoader implements Signature.Source {
    private final CompiledScript script;

    ScriptLoader(CompiledScript script, ClassLoader parent) {
        super(parent);
        this.script = script;
    }

    static URLClassLoader libraries(List<String> jars) throws IOException {
        URL[] urls = new URL[jars.size()];
        for (int i = 0; i < urls.length; i++)
            urls[i] = new File(jars.get(i)).toURI().toURL();
        return new URLClassLoader(urls, ScriptLoader.class.getClassLoader());
    }

    @Override
    public @Nullable List<Signature> signatures(String className) {
        return script.signatures().get(className);
    }

    /** Asking the parent first would open and search every jar for each of the script's classes. */
    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        byte[] bytes = script.classes().get(name);
        if (bytes == null) return getParent().loadClass(name);
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : defineClass(name, bytes, 0, bytes.length);
    }
}
