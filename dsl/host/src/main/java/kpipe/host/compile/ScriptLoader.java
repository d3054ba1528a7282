package kpipe.host.compile;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import kpipe.Internal;
import kpipe.cache.key.CodeGraph;
import kpipe.cache.key.ScriptCode;
import kpipe.dsl.function.Signature;
import org.jspecify.annotations.Nullable;

/** Defines a compiled script's classes from memory. */
@Internal
public final class ScriptLoader extends ClassLoader implements Signature.Source, ScriptCode {
    private final CompiledScript script;
    private final Map<String, Object> instances = new ConcurrentHashMap<>();
    private final List<String> names = new CopyOnWriteArrayList<>();
    private @Nullable CodeGraph graph;

    ScriptLoader(CompiledScript script, ClassLoader parent) {
        super(parent);
        this.script = script;
    }

    /** Says that the body of the next source file has run, and made this object. */
    public void ran(String name, Object instance) {
        names.add(name);
        instances.put(instance.getClass().getName(), instance);
    }

    /** Only a cached task asks for it. */
    @Override
    public synchronized CodeGraph graph() {
        try {
            if (graph == null) graph = CodeGraph.fromBytes(script.graph().toByteArray());
            return graph;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public @Nullable Object instanceOf(String className) {
        return instances.get(className);
    }

    @Override
    public synchronized @Nullable Class<?> loadedClass(String className) {
        return findLoadedClass(className);
    }

    @Override
    public String nameOf(int index) {
        return index < names.size() ? names.get(index) : "the script";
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
