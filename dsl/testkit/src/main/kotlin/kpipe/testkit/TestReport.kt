package kpipe.testkit

import java.nio.file.Path
import javax.xml.stream.XMLOutputFactory
import javax.xml.stream.XMLStreamWriter
import kotlin.io.path.createParentDirectories
import kotlin.io.path.outputStream
import kotlin.time.Duration

/** Collects the results of `kpipe test`, and prints each as it comes. */
internal class TestReport(private val print: (String) -> Unit) {
    class Case(val file: String, val name: String, val duration: Duration, val failure: String?, val skipped: Boolean)

    private val cases = ArrayList<Case>()

    val isSuccess: Boolean
        get() = cases.any { !it.skipped } && cases.all { it.failure == null }

    @Synchronized
    fun add(case: Case) {
        cases += case
        val verdict = if (case.skipped) "skipped" else if (case.failure == null) "passed " else "FAILED "
        print("  $verdict ${case.name} (${case.duration.inWholeMilliseconds} ms)")
        if (case.failure != null) print(case.failure.prependIndent("          "))
    }

    fun summary(): String {
        val failed = cases.count { it.failure != null }
        val skipped = cases.count { it.skipped }
        return if (cases.size == skipped) "error: found no tests to run"
        else "${cases.size - failed - skipped} passed, $failed failed, $skipped skipped"
    }

    fun writeJUnit(path: Path) =
        path.createParentDirectories().outputStream().use { out ->
            val xml = XMLOutputFactory.newInstance().createXMLStreamWriter(out, "UTF-8")
            xml.writeStartDocument("UTF-8", "1.0")
            xml.element("testsuites") {
                for ((file, own) in cases.groupBy { it.file }) {
                    element(
                        "testsuite",
                        "name" to file,
                        "tests" to own.size,
                        "failures" to own.count { it.failure != null },
                        "errors" to 0,
                        "skipped" to own.count { it.skipped },
                    ) {
                        own.forEach { write(it) }
                    }
                }
            }
            xml.close()
        }

    private fun XMLStreamWriter.write(case: Case) =
        element(
            "testcase",
            "classname" to case.file,
            "name" to case.name,
            "time" to case.duration.inWholeMilliseconds / 1000.0,
        ) {
            if (case.skipped) element("skipped") {}
            if (case.failure != null)
                element("failure", "message" to case.failure.lines().first()) { writeCharacters(legal(case.failure)) }
        }

    private fun XMLStreamWriter.element(
        name: String,
        vararg attributes: Pair<String, Any>,
        body: XMLStreamWriter.() -> Unit,
    ) {
        writeStartElement(name)
        for ((key, value) in attributes) writeAttribute(key, legal(value.toString()))
        body()
        writeEndElement()
    }

    /** XML has no way to hold most control characters. */
    private fun legal(text: String) = text.replace(Regex("[\\p{Cntrl}\\uFFFE\\uFFFF&&[^\\t\\r\\n]]"), "?")
}
