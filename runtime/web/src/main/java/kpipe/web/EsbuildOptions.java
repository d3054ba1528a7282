package kpipe.web;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How esbuild works. Immutable: each method returns a changed copy. */
public final class EsbuildOptions {
    final @Nullable String target;
    private final @Nullable String format;
    private final List<String> flags;

    private EsbuildOptions(@Nullable String target, @Nullable String format, List<String> flags) {
        this.target = target;
        this.format = format;
        this.flags = flags;
    }

    public static EsbuildOptions defaults() {
        return new EsbuildOptions(null, null, List.of());
    }

    /** What the output must run on, such as {@code es2017} or {@code chrome80,safari13}; the newest if null. */
    public EsbuildOptions target(@Nullable String newTarget) {
        return new EsbuildOptions(newTarget, format, flags);
    }

    /** {@code esm}, {@code iife} or {@code cjs}. */
    public EsbuildOptions format(@Nullable String newFormat) {
        return new EsbuildOptions(target, newFormat, flags);
    }

    /** More of esbuild's own flags, such as {@code --external:react} or {@code --jsx=automatic}. */
    public EsbuildOptions flags(List<String> newFlags) {
        return new EsbuildOptions(target, format, List.copyOf(newFlags));
    }

    /** The step's own flags, then these options, which win. */
    List<String> after(List<String> own) {
        List<String> all = new ArrayList<>(own);
        all.add("--log-level=silent");
        if (target != null) all.add("--target=" + target.replace(" ", ""));
        if (format != null) all.add("--format=" + format);
        all.addAll(flags);
        return all;
    }
}
