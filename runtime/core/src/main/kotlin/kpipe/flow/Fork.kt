package kpipe.flow

import java.util.concurrent.CompletableFuture
import kotlinx.coroutines.Job
import kpipe.Internal

/** Work that runs beside its starter, and never outlives the block that closes it. */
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
