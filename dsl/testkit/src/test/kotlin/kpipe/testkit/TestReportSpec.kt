package kpipe.testkit

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import javax.xml.parsers.DocumentBuilderFactory
import javax.xml.xpath.XPathFactory
import kotlin.time.Duration.Companion.milliseconds

class TestReportSpec :
    FunSpec({
        fun case(name: String, failure: String? = null, skipped: Boolean = false) =
            TestReport.Case("a.test.kts", name, 1500.milliseconds, failure, skipped)

        fun report(vararg cases: TestReport.Case) = TestReport {}.apply { cases.forEach(::add) }

        test("a run succeeds only if some test ran and none failed") {
            report(case("a"), case("b", skipped = true)).run { isSuccess to summary() } shouldBe
                (true to "1 passed, 0 failed, 1 skipped")
            report(case("a"), case("b", "no")).run { isSuccess to summary() } shouldBe
                (false to "1 passed, 1 failed, 0 skipped")
            report(case("a", skipped = true)).run { isSuccess to summary() } shouldBe
                (false to "error: found no tests to run")
        }

        test("the JUnit report is XML, whatever names and failures hold") {
            val file = tempdir().resolve("new/junit.xml")
            report(case("<a> & \"b\"", "first\u001b\nsecond ]]>"), case("c", skipped = true)).writeJUnit(file.toPath())
            val document = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file)
            fun at(path: String) = XPathFactory.newInstance().newXPath().evaluate(path, document)
            listOf("tests", "failures", "skipped").map { at("//testsuite/@$it") } shouldBe listOf("2", "1", "1")
            at("//testcase/@name") shouldBe "<a> & \"b\""
            at("//testcase/@time") shouldBe "1.5"
            at("//failure/@message") shouldBe "first?"
            at("//failure") shouldBe "first?\nsecond ]]>"
        }
    })
