package kpipe.cache.key;

import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** A compiled script with its modules, once their bodies have run. The class loader of a script is one. */
@Internal
public interface ScriptCode {
    CodeGraph graph();

    /** Returns the object that holds the top-level values of a script's class, or null for any other class. */
    @Nullable
    Object instanceOf(String className);

    /** Returns null for a class that nothing has used yet. */
    @Nullable
    Class<?> loadedClass(String className);

    /** Returns the path of a source file, as messages spell it. */
    String nameOf(int script);
}
