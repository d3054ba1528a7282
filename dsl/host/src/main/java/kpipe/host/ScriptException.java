package kpipe.host;

import java.util.List;
import kpipe.Internal;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** A script does not compile or load. */
@Internal
public final class ScriptException extends KpipeException {
    private final List<Diagnostic> diagnostics;

    ScriptException(List<Diagnostic> diagnostics, @Nullable Throwable cause) {
        super(diagnostics.get(0).message(), diagnostics.get(0).help(), cause);
        this.diagnostics = List.copyOf(diagnostics);
    }

    ScriptException(String message, Diagnostic.@Nullable Place place, @Nullable String help) {
        this(List.of(Diagnostic.error(message, place, help)), null);
    }

    public List<Diagnostic> diagnostics() {
        return diagnostics;
    }
}
