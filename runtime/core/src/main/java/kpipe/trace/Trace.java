package kpipe.trace;

import kpipe.Internal;

/** One program, with its descendants, under a {@link Tracer}. */
@Internal
public interface Trace {
    Process process();

    /** Returns once the listener has heard of every access made so far, and says how much has been seen until now. */
    Coverage flush();

    /**
     * Ends the trace, after the program has ended or been told to. Processes that are still running get half a second
     * to end, and then run on untraced. The listener is not called after this returns. An interrupt does not cut it
     * short, and a second call gives the same answer.
     */
    Coverage finish();
}
