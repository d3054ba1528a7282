package kpipe.flow

import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.FlowCollector

/** A [Flow] written as blocking Java. Where one feeds another, values pass by plain calls. */
internal abstract class BlockingFlow<T> : Flow<T> {
    abstract fun run(out: Emitter<T>)

    final override suspend fun collect(collector: FlowCollector<T>) {
        val context = currentCoroutineContext()
        Coroutines.blocking {
            val task = Context.current()
            run { value ->
                TaskScope.of(task).expose(value)
                context.ensureActive()
                Coroutines.await(context) { collector.emit(value) }
            }
        }
    }
}
