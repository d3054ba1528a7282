package kpipe.flow

import java.util.concurrent.CompletableFuture
import kotlinx.coroutines.Job
import kpipe.Internal

/** Stands for work that runs beside its starter. Closing it cancels the work and waits for its end. */
@Internal
public class Fork internal constructor(private val job: Job) : AutoCloseable {
    /** Interrupts the work without waiting for it. */
    public fun cancel(): Unit = job.cancel()

    /** Waits for the work to end, even if this thread is interrupted. */
    public fun join() {
        val ended = CompletableFuture<Unit>()
        job.invokeOnCompletion { ended.complete(Unit) }
        ended.join()
    }

    override fun close() {
        cancel()
        join()
    }
}
