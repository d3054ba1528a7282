package kpipe.web;

import java.util.List;
import kpipe.web.tool.EsbuildSettings;
import org.jspecify.annotations.Nullable;

/** The options of the steps that run esbuild. An instance is immutable: each method returns a changed copy. */
public final class EsbuildOptions {
    final EsbuildSettings settings;

    private EsbuildOptions(EsbuildSettings settings) {
        this.settings = settings;
    }

    /** Returns the options with no target, no format and no flags. */
    public static EsbuildOptions defaults() {
        return new EsbuildOptions(new EsbuildSettings(null, null, List.of()));
    }

    /** Sets what the output must run on, such as {@code es2017} or {@code chrome80,safari13}. Null sets none. */
    public EsbuildOptions target(@Nullable String newTarget) {
        return new EsbuildOptions(new EsbuildSettings(newTarget, settings.format(), settings.flags()));
    }

    /** Sets the module format of the output: {@code esm}, {@code iife} or {@code cjs}. Null sets none. */
    public EsbuildOptions format(@Nullable String newFormat) {
        return new EsbuildOptions(new EsbuildSettings(settings.target(), newFormat, settings.flags()));
    }

    /** Sets more of esbuild's own flags, such as {@code --external:react}. They win over all other options. */
    public EsbuildOptions flags(List<String> newFlags) {
        return new EsbuildOptions(new EsbuildSettings(settings.target(), settings.format(), List.copyOf(newFlags)));
    }
}
