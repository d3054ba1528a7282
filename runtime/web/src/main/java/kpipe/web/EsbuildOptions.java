package kpipe.web;

import java.util.ArrayList;
import java.util.List;
import kpipe.web.tool.EsbuildSettings;
import org.jspecify.annotations.Nullable;

/** The options of the steps that run esbuild. An instance is immutable: each method returns a changed copy. */
public final class EsbuildOptions {
    final EsbuildSettings settings;

    private final List<String> ownFlags;
    private final @Nullable String tsconfig;
    private final boolean splitting;

    private EsbuildOptions(
            @Nullable String target,
            @Nullable String format,
            List<String> flags,
            @Nullable String tsconfig,
            boolean splitting) {
        this.ownFlags = flags;
        this.tsconfig = tsconfig;
        this.splitting = splitting;
        List<String> all = new ArrayList<>();
        if (tsconfig != null) all.add("--tsconfig=" + tsconfig);
        if (splitting) all.add("--splitting");
        all.addAll(flags);
        settings = new EsbuildSettings(target, format, List.copyOf(all));
    }

    /** Returns the options with no target, no format and no flags. */
    public static EsbuildOptions defaults() {
        return new EsbuildOptions(null, null, List.of(), null, false);
    }

    /** Sets what the output must run on, such as {@code es2017} or {@code chrome80,safari13}. Null sets none. */
    public EsbuildOptions target(@Nullable String newTarget) {
        return new EsbuildOptions(newTarget, settings.format(), ownFlags, tsconfig, splitting);
    }

    /** Sets the module format of the output: {@code esm}, {@code iife} or {@code cjs}. Null sets none. */
    public EsbuildOptions format(@Nullable String newFormat) {
        return new EsbuildOptions(settings.target(), newFormat, ownFlags, tsconfig, splitting);
    }

    /** Sets more of esbuild's own flags, such as {@code --external:react}. They win over all other options. */
    public EsbuildOptions flags(List<String> newFlags) {
        return new EsbuildOptions(settings.target(), settings.format(), List.copyOf(newFlags), tsconfig, splitting);
    }

    /** Sets the path of a {@code tsconfig.json} to obey. Null sets none, and then only a bundle looks for one. */
    public EsbuildOptions tsconfig(@Nullable String path) {
        return new EsbuildOptions(settings.target(), settings.format(), ownFlags, path, splitting);
    }

    /** Sets whether a bundle puts the code that its entry points share into chunks. It needs the format {@code esm}. */
    public EsbuildOptions splitting(boolean splits) {
        return new EsbuildOptions(settings.target(), settings.format(), ownFlags, tsconfig, splits);
    }
}
