package kpipe.flow;

import java.util.EnumSet;
import java.util.concurrent.Callable;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Builds a step that handles the usual cases for its author. Files without contents pass untouched, an unsupported kind
 * of contents is a clear error, and whatever is thrown becomes a {@link PluginException}. It is immutable, and each
 * setter returns a changed copy.
 *
 * <pre>{@code
 * FileStep upper = Plugin.named("kpipe-upper").perFile((file, context) -> file.withText(file.text().toUpperCase()));
 * }</pre>
 */
public final class Plugin {
    private enum Trait {
        HOME_MADE,
        STREAMS,
        BUFFERS,
        SHOWS_STACK,
        SHOWS_PROPERTIES
    }

    private record PerFile(Plugin plugin, FileStep step) implements FileStep {
        @Override
        public @Nullable PipeFile apply(PipeFile file, Context context) {
            if (!file.hasContents()) return file;
            try {
                return step.apply(plugin.checked(file), context);
            } catch (Throwable e) {
                throw plugin.failure(file, e);
            }
        }
    }

    private final String name;
    private final EnumSet<Trait> traits;

    private Plugin(String name, EnumSet<Trait> traits) {
        this.name = name;
        this.traits = traits;
    }

    /** Starts to describe a plugin. The name must start with {@code kpipe-}, unless the plugin is home-made. */
    public static Plugin named(String name) {
        return new Plugin(name, EnumSet.of(Trait.BUFFERS, Trait.SHOWS_PROPERTIES));
    }

    /** Says whether the plugin is unpublished, and so may have any name. By default it is not. */
    public Plugin homeMade(boolean homeMade) {
        return with(Trait.HOME_MADE, homeMade);
    }

    /** Says whether the plugin takes files that were selected with {@code buffer = false}. By default it does not. */
    public Plugin streamSupport(boolean streamSupport) {
        return with(Trait.STREAMS, streamSupport);
    }

    /** Says whether the plugin takes all other files. By default it does. */
    public Plugin bufferSupport(boolean bufferSupport) {
        return with(Trait.BUFFERS, bufferSupport);
    }

    /** Says whether a failure shows its stack trace. By default it does not. */
    public Plugin showStack(boolean showStack) {
        return with(Trait.SHOWS_STACK, showStack);
    }

    /** Says whether a failure shows the values of the exception's own getters. By default it does. */
    public Plugin showProperties(boolean showProperties) {
        return with(Trait.SHOWS_PROPERTIES, showProperties);
    }

    /** Returns the plugin as a per-file step, which runs on all cores. It fails if the name is not allowed. */
    public FileStep perFile(FileStep step) {
        checkName();
        FileStep guarded = new PerFile(this, step).named(name);
        return step.memoized() ? guarded : guarded.always();
    }

    /**
     * Returns the plugin as a stage, which sees files one at a time and in order. It fails if the name is not allowed.
     */
    public Stage<PipeFile, PipeFile> stage(Stage<PipeFile, PipeFile> stage) {
        checkName();
        Stage<PipeFile, PipeFile> guarded = context -> guard(call(null, () -> stage.open(context)));
        return guarded.named(name);
    }

    private Stage.Handler<PipeFile, PipeFile> guard(Stage.Handler<PipeFile, PipeFile> handler) {
        return new Stage.Handler<>() {
            @Override
            public void onItem(PipeFile file, Emitter<PipeFile> out) {
                if (file.hasContents()) run(file, () -> handler.onItem(checked(file), out));
                else out.emit(file);
            }

            @Override
            public void onEnd(Emitter<PipeFile> out) {
                run(null, () -> handler.onEnd(out));
            }

            @Override
            public void onUpstreamError(Throwable error, Emitter<PipeFile> out) throws Throwable {
                handler.onUpstreamError(error, out);
            }

            @Override
            public void close() {
                run(null, handler::close);
            }
        };
    }

    private void run(@Nullable PipeFile file, Action action) {
        call(file, () -> {
            action.run();
            return true;
        });
    }

    private <T> T call(@Nullable PipeFile file, Callable<T> code) {
        try {
            return code.call();
        } catch (Throwable e) {
            throw failure(file, e);
        }
    }

    private RuntimeException failure(@Nullable PipeFile file, Throwable cause) {
        if (Coroutines.isCancelled()) return Failures.cancelled();
        return PluginException.of(
                name, file, cause, traits.contains(Trait.SHOWS_STACK), traits.contains(Trait.SHOWS_PROPERTIES));
    }

    private PipeFile checked(PipeFile file) {
        if (traits.contains(file.isStream() ? Trait.STREAMS : Trait.BUFFERS)) return file;
        throw new KpipeException(
                name + " does not support " + (file.isStream() ? "streams" : "buffers"),
                "select the file with buffer = " + file.isStream());
    }

    private void checkName() {
        if (name.isBlank()) throw new KpipeException("a plugin needs a name");
        if (traits.contains(Trait.HOME_MADE) || name.matches("kpipe-.+")) return;
        throw new KpipeException(
                "the name of the plugin '" + name + "' must start with 'kpipe-'", "rename it, or say homeMade = true");
    }

    private Plugin with(Trait trait, boolean on) {
        EnumSet<Trait> changed = traits.clone();
        if (on) changed.add(trait);
        else changed.remove(trait);
        return new Plugin(name, changed);
    }
}
