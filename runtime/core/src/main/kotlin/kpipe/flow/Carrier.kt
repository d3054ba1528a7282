package kpipe.flow

import kotlin.coroutines.CoroutineContext
import kotlinx.coroutines.Job
import kotlinx.coroutines.ThreadContextElement

/** Carries a task's [Context] to each thread that its coroutines run on, and knows which threads those are. */
internal class Carrier(private val context: Context) : ThreadContextElement<Pair<Context?, Job?>> {
    companion object Key : CoroutineContext.Key<Carrier> {
        /** Holds the job of the coroutine that this thread is running. */
        val job = ThreadLocal<Job?>()
    }

    /** A thread is here once for each coroutine that it has entered. */
    private val threads = ArrayList<Thread>()

    /**
     * Threads in declared blocking code, which their own coroutine interrupts. A second interrupt could hit clean-up.
     */
    private val blocking = ArrayList<Thread>()
    private var interrupted = false

    override val key: CoroutineContext.Key<*>
        get() = Key

    @Synchronized
    override fun updateThreadContext(context: CoroutineContext): Pair<Context?, Job?> {
        threads.add(Thread.currentThread())
        return Pair(Context.install(this.context), job.get()).also { job.set(context[Job]) }
    }

    @Synchronized
    override fun restoreThreadContext(context: CoroutineContext, oldState: Pair<Context?, Job?>) {
        Context.install(oldState.first)
        job.set(oldState.second)
        threads.remove(Thread.currentThread())
        if (interrupted && Thread.currentThread() !in threads) Thread.interrupted()
    }

    @Synchronized fun enterBlocking() = blocking.add(Thread.currentThread())

    @Synchronized fun leaveBlocking() = blocking.remove(Thread.currentThread())

    /**
     * Cancels, and then interrupts any suspending function that blocks. Code that resumes to clean up is left alone.
     */
    @Synchronized
    fun interruptAfter(cancel: () -> Unit) {
        if (interrupted) return
        interrupted = true
        val running = threads - blocking.toSet()
        cancel()
        running.forEach(Thread::interrupt)
    }
}
