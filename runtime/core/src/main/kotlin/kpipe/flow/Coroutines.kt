package kpipe.flow

import java.util.concurrent.CompletableFuture
import java.util.concurrent.ExecutionException
import java.util.concurrent.Executors
import java.util.concurrent.Future
import java.util.function.BooleanSupplier
import java.util.function.Supplier
import kotlin.coroutines.Continuation
import kotlin.coroutines.ContinuationInterceptor
import kotlin.coroutines.CoroutineContext
import kotlin.coroutines.intrinsics.COROUTINE_SUSPENDED
import kotlin.coroutines.intrinsics.startCoroutineUninterceptedOrReturn
import kotlin.coroutines.startCoroutine
import kotlinx.coroutines.CoroutineDispatcher
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.asCoroutineDispatcher
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.isActive
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.runInterruptible
import kotlinx.coroutines.withContext
import kpipe.Internal

/**
 * Lets blocking Java and suspending Kotlin call each other within one tree of coroutines. Tasks run on threads that may
 * block, so there a crossing is a plain call; only code on another dispatcher pays for a change of thread.
 */
@Internal
public object Coroutines {
    /** The pool grows as needed, since a thread that waits must never keep the work that it waits for from starting. */
    internal val pool: CoroutineDispatcher =
        Executors.newCachedThreadPool { work ->
                Thread(work, "kpipe").apply { isDaemon = true }
            }
            .asCoroutineDispatcher()

    /** The coroutine on whose behalf this thread blocks. */
    private val caller = ThreadLocal<CoroutineContext?>()

    /** Runs blocking code, which the caller's cancellation interrupts. */
    public suspend fun <T> blocking(code: () -> T): T {
        val context = currentCoroutineContext()
        // A plain runBlocking inside a task knows nothing of the task, but its thread does.
        val carrier = context[Carrier] ?: Carrier(Context.current())
        return runInterruptible(pool + carrier) {
            val outer = caller.get()
            caller.set(context)
            carrier.enterBlocking()
            try {
                code()
            } finally {
                carrier.leaveBlocking()
                caller.set(outer)
            }
        }
    }

    /** Runs suspending code to its end, as part of the coroutine on whose behalf this thread blocks. */
    public fun <T> await(code: suspend () -> T): T {
        val context = caller.get() ?: return runBlocking(pool + Carrier(Context.current())) { code() }
        return await(if (context[Carrier] == null) context + Carrier(Context.current()) else context, code)
    }

    internal fun <T> await(context: CoroutineContext, code: suspend () -> T): T {
        val waiter = Waiter<T>(context)
        if (context[ContinuationInterceptor] === pool) {
            val result = code.startCoroutineUninterceptedOrReturn(waiter)
            @Suppress("UNCHECKED_CAST") if (result !== COROUTINE_SUSPENDED) return result as T
        } else {
            code.startCoroutine(waiter)
        }
        // Whatever interrupts this thread has cancelled the coroutine too, so the result is on its way.
        return waiter.result.join().getOrThrow()
    }

    /** Runs blocking code, and all that it starts, with another context as the current one. */
    @JvmStatic
    public fun <T> within(context: Context, code: Supplier<T>): T = await {
        withContext(Carrier(context)) { blocking(code::get) }
    }

    /** Runs a flow to its end on this thread. */
    @JvmStatic
    public fun <T> collect(flow: Flow<T>, out: Emitter<T>) {
        if (flow is BlockingFlow<T> && caller.get() != null) return flow.run(out)
        await {
            val context = currentCoroutineContext()
            val direct = context[ContinuationInterceptor] === pool
            flow.collect { value ->
                context.ensureActive()
                if (direct && caller.get() === context) out.emit(value) else blocking { out.emit(value) }
            }
        }
    }

    /** Returns whether the coroutine on whose behalf this thread blocks was cancelled. */
    @JvmStatic
    public fun isCancelled(): Boolean = caller.get()?.isActive == false || Thread.currentThread().isInterrupted

    /** Returns a check that tells later whether the coroutine that this thread is running now was cancelled. */
    @JvmStatic
    public fun cancellation(): BooleanSupplier {
        val job = Carrier.job.get()
        return BooleanSupplier { job?.isCancelled == true }
    }

    /** Starts blocking work as a child of the current coroutine. The work must catch its own failures. */
    @JvmStatic public fun fork(work: Runnable): Fork = fork(pool, work)

    /** Starts work as [fork] does, but its flows stay on the caller's dispatcher, and so in its virtual time. */
    @JvmStatic
    public fun forkCollector(work: Runnable): Fork = fork(caller.get()?.get(ContinuationInterceptor) ?: pool, work)

    /** Waits for a future and throws as its work did. If the wait is interrupted, the future is cancelled. */
    @JvmStatic
    public fun <T> valueOf(future: Future<T>): T =
        try {
            future.get()
        } catch (e: ExecutionException) {
            throw e.cause ?: e
        } finally {
            future.cancel(true)
        }

    /** Throws any failure past Java's checked exceptions. */
    @JvmStatic public fun rethrow(failure: Throwable): RuntimeException = throw failure

    private fun fork(dispatcher: CoroutineContext, work: Runnable): Fork {
        val scope = CoroutineScope((caller.get() ?: Job()) + dispatcher)
        val carrier = scope.coroutineContext[Carrier] ?: Carrier(Context.current())
        return Fork(scope.launch(carrier) { blocking { work.run() } })
    }

    private class Waiter<T>(override val context: CoroutineContext) : Continuation<T> {
        val result = CompletableFuture<Result<T>>()

        override fun resumeWith(result: Result<T>) {
            this.result.complete(result)
        }
    }
}
