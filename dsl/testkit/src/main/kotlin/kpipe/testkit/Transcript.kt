package kpipe.testkit

import java.io.IOException
import kotlin.concurrent.thread
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.StateFlow
import kotlinx.coroutines.flow.update

/**
 * Collects what a kpipe process prints. Its events arrive on the same pipe, so their order among the lines is known.
 */
internal class Transcript(process: Process) {
    data class State(
        val text: String = "",
        val isWatching: Boolean = false,
        val changeCount: Int = 0,
        val exitCode: Int? = null,
    )

    private val current = MutableStateFlow(State())

    val state: StateFlow<State>
        get() = current

    init {
        thread(isDaemon = true, name = "kpipe transcript") {
            try {
                process.outputStream.close()
                process.inputStream.bufferedReader().forEachLine(::add)
            } catch (_: IOException) {
                // The process was stopped, and its pipe closed.
            }
            val code = process.waitFor()
            current.update { it.copy(exitCode = code) }
        }
    }

    private fun add(line: String) {
        // A task may have left a line unfinished before the event.
        val event = EVENT.find(line)
        current.update { state ->
            val text = state.text + if (event == null) line + "\n" else line.take(event.range.first)
            when (event?.groupValues?.get(1)) {
                "watching" -> state.copy(text = text, isWatching = true)
                "changed" -> state.copy(text = text, isWatching = false, changeCount = state.changeCount + 1)

                "runStarted",
                "taskStarted" -> state.copy(text = text, isWatching = false)
                else -> state.copy(text = text)
            }
        }
    }

    private companion object {
        val EVENT = Regex("""\{"version":\d+,"event":"(\w+)"""")
    }
}
