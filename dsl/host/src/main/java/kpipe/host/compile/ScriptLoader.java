package kpipe.host.compile;

import java.util.ArrayList;
import java.util.List;
import kpipe.cache.key.Captures;
import kpipe.dsl.function.Signature;
import org.jspecify.annotations.Nullable;

/** Defines a compiled script's classes from memory. */
final class ScriptLoader extends ClassLoader implements Signature.Source, Captures.Statics {
    private final CompiledScript script;

    ScriptLoader(CompiledScript script, ClassLoader parent) {
        super(parent);
        this.script = script;
    }

    @Override
    public synchronized List<Class<?>> loadedClasses() {
        List<Class<?>> loaded = new ArrayList<>();
        for (String name : script.classes().keySet()) {
            Class<?> type = findLoadedClass(name);
            if (type != null) loaded.add(type);
        }
        return loaded;
    }

    @Override
    public @Nullable List<Signature> signatures(String className) {
        return script.signatures().get(className);
    }

    /** Looks among the script's classes first, since asking the parent would search every jar for each of them. */
    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        byte[] bytes = script.classes().get(name);
        if (bytes == null) return getParent().loadClass(name);
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : defineClass(name, bytes, 0, bytes.length);
    }
}
