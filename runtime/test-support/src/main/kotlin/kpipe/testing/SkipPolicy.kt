package kpipe.testing

import io.kotest.core.config.AbstractProjectConfig
import io.kotest.core.extensions.Extension
import io.kotest.core.extensions.TestCaseExtension
import io.kotest.core.listeners.IgnoredSpecListener
import io.kotest.core.listeners.IgnoredTestListener
import io.kotest.core.test.TestCase
import io.kotest.engine.test.TestResult
import java.util.concurrent.ConcurrentHashMap
import kotlin.reflect.KClass

/**
 * The Kotest configuration of every module. It logs each skipped test with its reason, however the skip came about.
 * With `-DfailOnSkip` it then fails the module, unless the reason of every skip was a missing kernel feature.
 */
public open class SkipPolicy : AbstractProjectConfig() {
    private val reasons = ConcurrentHashMap<String, String>()

    private val recorder =
        object : TestCaseExtension, IgnoredTestListener, IgnoredSpecListener {
            override suspend fun intercept(testCase: TestCase, execute: suspend (TestCase) -> TestResult) =
                execute(testCase).also { if (it is TestResult.Ignored) ignoredTest(testCase, it.reason) }

            override suspend fun ignoredTest(testCase: TestCase, reason: String?) =
                record("${testCase.spec::class.simpleName} '${testCase.name.name}'", reason)

            override suspend fun ignoredSpec(kclass: KClass<*>, reason: String?) =
                record("${kclass.simpleName}", reason)
        }

    override val extensions: List<Extension> = listOf(recorder)

    override suspend fun afterProject() {
        for ((test, reason) in reasons.toSortedMap()) println("Skipped $test: $reason")
        val unexcused = reasons.filterValues { !it.startsWith(Needs.KERNEL_LACKS) }.keys
        if (System.getProperty("failOnSkip") != null && unexcused.isNotEmpty()) {
            throw AssertionError("these tests must not be skipped: ${unexcused.sorted().joinToString()}")
        }
    }

    private fun record(test: String, reason: String?) {
        reasons[test] = reason ?: "it is disabled"
    }
}
