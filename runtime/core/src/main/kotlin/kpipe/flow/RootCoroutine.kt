package kpipe.flow

import java.util.concurrent.Callable
import java.util.concurrent.CompletableFuture
import java.util.function.Consumer
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.async
import kpipe.Internal

/** The coroutine in which a task's body runs, and so the parent of all that the task starts. */
@Internal
public class RootCoroutine(context: Context) {
    private val carrier = Carrier(context)
    private val parent = Job()

    /** Starts the body. Once it and its children have ended, [onEnd] gets the failure, or null after a success. */
    public fun start(body: Callable<*>, onEnd: Consumer<Throwable?>) {
        CoroutineScope(parent + Coroutines.pool + carrier)
            .async { Coroutines.blocking { body.call() } }
            .invokeOnCompletion(onEnd::accept)
    }

    /** Runs the body to its end, and returns or throws as it does. */
    public fun call(body: Callable<*>): Any? {
        var result: Any? = null
        val failure = CompletableFuture<Throwable?>()
        start({ result = body.call() }, failure::complete)
        failure.join()?.let { throw it }
        return result
    }

    /** Cancels the body and all that it started, and interrupts their threads. */
    public fun cancel(): Unit = carrier.interruptAfter(parent::cancel)
}
