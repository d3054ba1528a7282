package kpipe.testkit

import io.kotest.core.spec.Spec
import io.kotest.core.spec.SpecRef
import io.kotest.core.test.TestCase
import io.kotest.core.test.TestType
import io.kotest.engine.TestEngineLauncher
import io.kotest.engine.listener.AbstractTestEngineListener
import io.kotest.engine.test.TestResult
import java.nio.file.Path
import kotlin.system.exitProcess
import kotlin.time.Duration
import kotlinx.coroutines.runBlocking
import kpipe.host.LoadedScript
import kpipe.host.ScriptHost
import kpipe.host.imports.LockMode
import kpipe.host.install.Installation
import kpipe.message.Failures

/** The JVM of `kpipe test`. Its arguments are the path of the JUnit report, which may be empty, and the scripts. */
@OptIn(io.kotest.common.KotestInternal::class) // Kotest has no other way to run a spec that exists only as an instance.
internal object TestMain {
    @JvmStatic
    fun main(args: Array<String>) {
        val report = TestReport(::println)
        ScriptHost(Installation.ofThisProcess(), LockMode.READ_ONLY).use { host ->
            for (path in args.drop(1).map(Path::of)) {
                val name = testRoot().relativize(path).toString()
                println(name)
                testFolder = path.parent
                run(Listener(name, host.compileTest(path, testRoot()), report))
            }
        }
        println(report.summary())
        if (args[0].isNotEmpty()) report.writeJUnit(Path.of(args[0]))
        exitProcess(if (report.isSuccess) 0 else 1)
    }

    private fun run(listener: Listener) = runBlocking {
        try {
            val spec = listener.script.instantiateTest() as Spec
            val launcher =
                TestEngineLauncher().withListener(listener).withSpecRefs(SpecRef.Function({ spec }, spec::class))
            launcher.execute().errors.forEach(listener::failedOutsideTests)
        } catch (e: Throwable) {
            listener.failedOutsideTests(e)
        }
    }

    private class Listener(val file: String, val script: LoadedScript, val report: TestReport) :
        AbstractTestEngineListener() {
        override suspend fun testFinished(testCase: TestCase, result: TestResult) {
            if (testCase.type == TestType.Container && !result.isErrorOrFailure) return
            report.add(
                TestReport.Case(
                    file,
                    nameOf(testCase),
                    result.duration,
                    result.errorOrNull?.let(::describe),
                    result.isIgnored,
                )
            )
        }

        override suspend fun testIgnored(testCase: TestCase, reason: String?) =
            report.add(TestReport.Case(file, nameOf(testCase), Duration.ZERO, null, true))

        override suspend fun specFinished(ref: SpecRef, result: TestResult) {
            result.errorOrNull?.let(::failedOutsideTests)
        }

        fun failedOutsideTests(failure: Throwable) =
            report.add(TestReport.Case(file, "(outside its tests)", Duration.ZERO, describe(failure), false))

        private fun describe(failure: Throwable) =
            Failures.describe(failure) + script.placeOf(failure)?.let { "\n--> ${it.path()}:${it.line()}" }.orEmpty()

        private fun nameOf(test: TestCase) =
            generateSequence(test) { it.parent }.toList().asReversed().joinToString(" > ") { it.name.name }
    }
}
