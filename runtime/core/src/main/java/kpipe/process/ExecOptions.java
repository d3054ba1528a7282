package kpipe.process;

import java.util.Map;
import java.util.TreeMap;

/** Where and how a program runs. Immutable: each method returns a changed copy. */
public final class ExecOptions {
    private static final ExecOptions DEFAULTS = new ExecOptions(".", Map.of());

    final String dir;
    final Map<String, String> env;

    private ExecOptions(String dir, Map<String, String> env) {
        this.dir = dir;
        this.env = env;
    }

    public static ExecOptions defaults() {
        return DEFAULTS;
    }

    /** The working folder, from the root. */
    public ExecOptions dir(String dir) {
        return new ExecOptions(dir, env);
    }

    /** Variables to set on top of kpipe's own environment. */
    public ExecOptions env(Map<String, String> env) {
        return new ExecOptions(dir, new TreeMap<>(env));
    }
}
