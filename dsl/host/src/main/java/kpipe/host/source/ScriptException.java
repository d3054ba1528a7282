package kpipe.host.source;

import java.util.List;
import kpipe.Internal;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** Says that a script does not compile or load. Its message is that of its first diagnostic. */
@Internal
public final class ScriptException extends KpipeException {
    private final List<Diagnostic> diagnostics;

    /** Creates a failure with several errors. The list must not be empty. */
    public ScriptException(List<Diagnostic> diagnostics, @Nullable Throwable cause) {
        super(diagnostics.get(0).message(), diagnostics.get(0).help(), cause);
        this.diagnostics = List.copyOf(diagnostics);
    }

    /** Creates a failure with one error. */
    public ScriptException(String message, Diagnostic.@Nullable Place place, @Nullable String help) {
        this(List.of(Diagnostic.error(message, place, help)), null);
    }

    /** Returns the errors, of which there is at least one. */
    public List<Diagnostic> diagnostics() {
        return diagnostics;
    }
}
