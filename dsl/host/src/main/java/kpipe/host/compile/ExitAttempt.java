package kpipe.host.compile;

import kpipe.Internal;
import kpipe.KpipeException;

/** Stands in for {@code exitProcess} in a script, which would cut other tasks off in mid-write. */
@Internal
public final class ExitAttempt {
    private ExitAttempt() {}

    /** Always throws, which fails the task that tried to end the process. */
    @SuppressWarnings("DoNotCallSuggester") // Only rewritten scripts call it.
    public static void refuse(int status) {
        throw new KpipeException(
                "it called exitProcess(" + status + ")", "return to end it early, or call error(\"why\") to fail it");
    }
}
