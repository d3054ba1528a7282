package kpipe.testkit

import kotlin.time.Duration
import kotlin.time.Duration.Companion.seconds
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.flow.first
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeoutOrNull

/** One kpipe process, with its two output streams merged. A failure shows what it has printed so far. */
public class PipelineRun
internal constructor(
    project: ProjectFolder,
    private val process: Process,
    /** How long each wait may take before it fails the test. */
    public var timeout: Duration,
) : ProjectFolder(project.dir, project.snapshots) {
    private class Message(val shown: String, val regex: Regex)

    private val transcript = Transcript(process)
    private val forbidden = ArrayList<Message>()
    private var position = 0
    private var expectsExit = false

    /** How many changes kpipe had reported at the last action on a file; null once that has been waited for. */
    private var changesAtAction: Int? = null

    /** What kpipe has printed so far. */
    public val output: String
        get() = transcript.state.value.text

    /** The process's id, for sending it signals. */
    public val pid: Long
        get() = process.pid()

    /** Waits for this text, after the last message that was waited for. */
    public suspend fun message(text: String): Unit = parallel(listOf(text))

    /** Waits for a match after the last message that was waited for. `^` and `$` match at the ends of each line. */
    public suspend fun message(regex: Regex): Unit = parallel(listOf(regex))

    /** Forbids this text in all of the run's output, earlier and later. */
    public fun never(text: String): Unit = forbid(text)

    /** Forbids a match in all of the run's output, earlier and later. */
    public fun never(regex: Regex): Unit = forbid(regex)

    /** Waits for every text or regex of each queue. Queues may interleave in any way, but each must keep its order. */
    public suspend fun parallel(vararg queues: List<Any>): Unit = located {
        val waiting = queues.map { ArrayDeque(it.map(::messageOf)) }
        while (waiting.any { it.isNotEmpty() }) {
            val heads = waiting.mapNotNull { it.firstOrNull() }
            // Heads come first, so that they win where two messages start at the same place.
            val candidates = heads + waiting.flatMap { it.drop(1) }
            val (seen, match) =
                await("never saw ${heads.joinToString(" or ") { it.shown }}") { state ->
                    candidates
                        .mapNotNull { message -> message.regex.find(state.text, position)?.let { message to it } }
                        .minByOrNull { it.second.range.first }
                }
            val queue = waiting.first { seen in it }
            if (queue.first() !== seen) fail("saw ${seen.shown} before ${queue.first().shown}")
            queue.removeFirst()
            position = match.range.last + 1
        }
    }

    /**
     * Waits until no task is running: kpipe has ended, or is only watching. After an action on a file it first waits
     * for kpipe to report a change, for up to two seconds, since the file may be one that nothing watches.
     */
    public suspend fun idle(): Unit = located {
        changesAtAction?.let { before ->
            withContext(Dispatchers.Default) {
                withTimeoutOrNull(2.seconds) {
                    transcript.state.first { it.changeCount > before || it.exitCode != null }
                }
            }
        }
        changesAtAction = null
        await("kpipe never went idle") { state -> Unit.takeIf { state.isWatching || state.exitCode != null } }
    }

    /** Waits for kpipe to end with this code. */
    public suspend fun exits(code: Int): Unit = located {
        expectsExit = true
        val actual = await("kpipe never ended") { it.exitCode }
        if (actual != code) fail("kpipe ended with exit code $actual, not $code")
    }

    internal suspend fun finish() {
        idle()
        val code = transcript.state.value.exitCode
        if (code != null && code != 0 && !expectsExit) {
            fail("kpipe ended with exit code $code; if that is right, say exits($code)")
        }
    }

    override fun acting() {
        changesAtAction = transcript.state.value.changeCount
    }

    override fun fail(message: String): Nothing =
        throw AssertionError(
            "$message\n\nkpipe has printed:\n${output.ifEmpty {
            "nothing"
        }}"
        )

    /** After a wait the stack no longer holds the test's line, so a failure gets the stack from before. */
    private inline fun located(wait: () -> Unit) {
        val caller = Throwable()
        try {
            wait()
        } catch (e: AssertionError) {
            throw e.apply { stackTrace = caller.stackTrace }
        }
    }

    private fun forbid(message: Any) {
        forbidden += messageOf(message)
        checkForbidden(output)
    }

    private fun checkForbidden(text: String) {
        forbidden.find { it.regex.containsMatchIn(text) }?.let { fail("saw ${it.shown}, which was never to appear") }
    }

    /**
     * Waits until [look] finds something. It uses a real dispatcher, since a test's virtual clock would run out at
     * once.
     */
    private suspend fun <T : Any> await(
        fault: String,
        look: (Transcript.State) -> T?,
    ): T =
        withContext(Dispatchers.Default) {
            val state =
                withTimeoutOrNull(timeout) {
                    transcript.state.first { state ->
                        checkForbidden(state.text)
                        look(state) != null || state.exitCode != null
                    }
                } ?: fail("$fault within $timeout")
            look(state) ?: fail("$fault: it ended with exit code ${state.exitCode}")
        }

    private fun messageOf(message: Any) =
        when (message) {
            is String -> Message("\"$message\"", Regex.fromLiteral(message))
            is Regex -> Message("/$message/", Regex(message.pattern, message.options + RegexOption.MULTILINE))
            else -> throw IllegalArgumentException("a message is a String or a Regex, not $message")
        }
}
