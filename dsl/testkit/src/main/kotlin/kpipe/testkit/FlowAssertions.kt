package kpipe.testkit

import java.util.Objects
import kotlin.time.Duration
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.ensureActive
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.asFlow
import kotlinx.coroutines.flow.collect
import kotlinx.coroutines.flow.takeWhile
import kotlinx.coroutines.launch
import kpipe.dsl.pipe
import kpipe.flow.Stage
import kpipe.message.Failures

/** What the judge of [shouldProduce] makes of one value of a flow. */
public enum class Verdict {
    /** The judge wants to see the next value. */
    WAIT,
    /** The assertion has passed, and no more values are collected. */
    DONE,
    /** The assertion has failed. */
    WRONG,
}

@PublishedApi internal val FLOW_TIMEOUT: Duration = 10.seconds

/**
 * Asserts that the flow gives these values in order, and no others. A value need only match partly: a map, data class
 * or file must agree on what the expectation gives.
 *
 * @param timeout in real time, so that a test's virtual clock can run as far as it likes
 * @param ends false is for a flow that stays open: the assertion passes as soon as it has seen the values
 */
public suspend fun Flow<*>.shouldProduce(
    vararg expected: Any?,
    timeout: Duration = FLOW_TIMEOUT,
    ends: Boolean,
): Unit = shouldProduceAll(expected, timeout, ends, ::mismatch)

/** Asserts that the flow gives values equal to these in order, and no others. See [shouldProduce]. */
public suspend fun <T> Flow<T>.shouldProduceExactly(
    vararg expected: T,
    timeout: Duration = FLOW_TIMEOUT,
    ends: Boolean,
): Unit =
    shouldProduceAll(expected, timeout, ends) { wanted, actual ->
        "it is not equal".takeUnless { Objects.deepEquals(wanted, actual) }
    }

/** Is the [shouldProduce] above, for a flow that ends. */
public suspend fun Flow<*>.shouldProduce(vararg expected: Any?, timeout: Duration = FLOW_TIMEOUT): Unit =
    shouldProduce(*expected, timeout = timeout, ends = true)

/** Is the [shouldProduceExactly] above, for a flow that ends. */
public suspend fun <T> Flow<T>.shouldProduceExactly(vararg expected: T, timeout: Duration = FLOW_TIMEOUT): Unit =
    shouldProduceExactly(*expected, timeout = timeout, ends = true)

/**
 * Asserts that the flow gives these values in order, among any others. It stops collecting once it has seen them, so
 * the flow may be endless.
 */
public suspend fun Flow<*>.shouldEventuallyProduce(vararg expected: Any?, timeout: Duration = FLOW_TIMEOUT) {
    require(expected.isNotEmpty()) { "shouldEventuallyProduce needs a value to wait for" }
    var seen = 0
    val run = observe(timeout) { (if (mismatch(expected[seen], it) == null) ++seen else seen) < expected.size }
    if (seen < expected.size) run.fail("never saw ${show(expected[seen])}")
}

/** Asks [judge] about each value, until it says that the flow is done or wrong. */
public suspend fun <T> Flow<T>.shouldProduce(timeout: Duration = FLOW_TIMEOUT, judge: suspend (T) -> Verdict) {
    var verdict = Verdict.WAIT
    val run = observe(timeout) { judge(it).also { given -> verdict = given } == Verdict.WAIT }
    if (verdict != Verdict.DONE)
        run.fail(if (verdict == Verdict.WRONG) "the last value is wrong" else "the verdict was never done")
}

/** Asserts that the flow fails with an [E], or with an error that an [E] caused, and returns that [E]. */
public suspend inline fun <reified E : Throwable> Flow<*>.shouldFailWith(timeout: Duration = FLOW_TIMEOUT): E =
    failureOf(E::class.java, timeout)

/** Returns the flow that this stage or plugin makes of these inputs. */
public fun <I, O> Stage<I, O>.on(vararg inputs: I): Flow<O> = inputs.asFlow().pipe(this)

@PublishedApi
internal suspend fun <E : Throwable> Flow<*>.failureOf(type: Class<E>, timeout: Duration): E {
    val run = observe(timeout) { true }
    return generateSequence(run.failure) { it.cause }.filterIsInstance(type).firstOrNull()
        ?: run.fail("expected a failure with ${type.simpleName}")
}

private suspend fun Flow<*>.shouldProduceAll(
    expected: Array<out Any?>,
    timeout: Duration,
    ends: Boolean,
    differ: (Any?, Any?) -> String?,
) {
    require(ends || expected.isNotEmpty()) { "with ends = false, there must be a value to wait for" }
    var seen = 0
    var fault: String? = null
    val run =
        observe(timeout) { value ->
            fault =
                if (seen == expected.size) "expected no more than $seen values"
                else
                    differ(expected[seen], value)?.let {
                        "value ${seen + 1} should be ${show(expected[seen])}, but $it"
                    }
            seen++
            fault == null && (ends || seen < expected.size)
        }
    fault?.let(run::fail)
    if (seen < expected.size) run.fail("never saw ${show(expected[seen])}")
    if (run.failure != null) run.fail("expected the flow to end")
    if (ends && run.timedOut != null) run.fail("expected the flow to end (if it never does, say ends = false)")
}

private class Observation {
    private val caller = Throwable()
    val last = ArrayDeque<String>()
    var count = 0
    var failure: Throwable? = null
    var timedOut: Duration? = null

    fun fail(fault: String): Nothing {
        val end =
            failure?.let { "; it failed: ${Failures.describe(it)}" }
                ?: timedOut?.let { "; it was still running after $it" }.orEmpty()
        val values =
            if (count == 0) " nothing"
            else (if (count > last.size) " $count values, ending in" else "") + last.joinToString("", ":") { "\n  $it" }
        throw AssertionError("$fault$end\nthe flow produced$values", failure).apply { stackTrace = caller.stackTrace }
    }
}

private const val SHOWN_VALUES = 20

/** Collects for as long as [more] says so. */
private suspend fun <T> Flow<T>.observe(timeout: Duration, more: suspend (T) -> Boolean): Observation = coroutineScope {
    val run = Observation()
    val collecting = launch {
        try {
            takeWhile { value ->
                // An endless flow need not suspend, nor look whether it was cancelled.
                ensureActive()
                run.last += show(value)
                if (++run.count > SHOWN_VALUES) run.last.removeFirst()
                more(value)
            }
                .collect()
        } catch (e: Throwable) {
            if (run.timedOut == null) run.failure = e
        }
    }
    val clock =
        launch(Dispatchers.Default, CoroutineStart.UNDISPATCHED) {
            delay(timeout)
            run.timedOut = timeout
            collecting.cancel()
        }
    collecting.join()
    clock.cancel()
    run
}
