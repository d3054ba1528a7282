package kpipe.disk

import io.kotest.assertions.withClue
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.shouldBe
import kotlin.io.path.createFile
import kotlin.io.path.createParentDirectories
import kotlinx.coroutines.flow.filter
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.toList
import kpipe.file.SrcOptions
import kpipe.glob.GlobList
import kpipe.task.Pipeline

/** The cases are those on which minimatch and picomatch agree. */
class GlobCasesSpec :
    FunSpec({
        val json = GlobCasesSpec::class.java.getResource("/glob-cases.json")!!.readText()

        fun strings(list: String) = Regex("\"([^\"]*)\"").findAll(list).map { it.groupValues[1] }.toList()

        test("src and the flow matcher select what each case lists") {
            val root = tempdir().toPath()
            val files = strings(json.substringAfter("[").substringBefore("]"))
            files.forEach { root.resolve(it).createParentDirectories().createFile() }
            val cases = Regex("""\{"glob":"(.*?)","dot":(\w+),"matches":\[(.*?)]}""").findAll(json).toList()
            cases shouldHaveSize 240
            val pipeline = Pipeline.create(root)
            pipeline.task("all").does { task ->
                for ((glob, dot, matches) in cases.map { it.destructured }) {
                    withClue(glob) {
                        val options = SrcOptions.defaults().dot(dot.toBoolean()).allowEmpty(true)
                        task.src(options, glob).toList().map { it.toString() } shouldBe strings(matches)
                        val onFlow = GlobList.onFlow(listOf("./$glob"), "$root", dot.toBoolean(), false)
                        files.filter { onFlow.matches("$root/$it", false) } shouldBe strings(matches)
                    }
                }
            }
            pipeline.run("all")
        }
    })
