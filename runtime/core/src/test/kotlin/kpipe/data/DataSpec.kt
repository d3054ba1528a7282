package kpipe.data

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldStartWith
import java.math.BigDecimal
import kpipe.KpipeException
import kpipe.task.Pipeline
import kpipe.task.RunOptions
import kpipe.task.TaskBody

class DataSpec :
    FunSpec({
        fun read(name: String, bytes: ByteArray): Data {
            val root = tempdir().apply { resolve(name).writeBytes(bytes) }
            val pipeline = Pipeline.create(root.toPath())
            var result: Result<Data>? = null
            val body = TaskBody {
                result = runCatching { if ("json" in name) Data.readJson(name) else Data.readYaml(name) }
            }
            pipeline.run(pipeline.task("read").does(body), RunOptions.defaults())
            return result!!.getOrThrow()
        }
        fun read(name: String, text: String) = read(name, text.toByteArray())
        fun failure(call: () -> Any?) = shouldThrow<KpipeException> { call() }

        val json =
            "{\n\"name\": \"é\", \"version\": 1.10, \"id\": 12345678901234567890,\n\"on\": true, \"no\": null, \"menu\": [{\"n\": 2}]}"
        val yaml = "name: é\nversion: 1.10\nid: 12345678901234567890\non: true\nno:\nmenu:\n  - n: 2\n"

        test("JSON and YAML give the same data, however they were saved") {
            for ((name, text) in listOf("a.json" to json, "a.yaml" to yaml)) {
                val saved =
                    listOf(text, "\uFEFF" + text.replace("\n", "\r\n"), "$text\n\n").map { it.toByteArray() } +
                        listOf(text.toByteArray(Charsets.UTF_16), "\uFEFF$text".toByteArray(Charsets.UTF_16LE))
                for (bytes in saved) {
                    val data = read(name, bytes)
                    data.toString() shouldBe
                        """{"name":"é","version":1.10,"id":12345678901234567890,"on":true,"no":null,"menu":[{"n":2}]}"""
                    data["version"].text shouldBe "1.10"
                    data["version"].number shouldBe 1.1
                    data["on"].boolean shouldBe true
                    data["menu"].list.single().map.getValue("n").int shouldBe 2
                    data["no"].isNull shouldBe true
                    listOf(data.orNull("no"), data.orNull("missing")) shouldBe listOf(null, null)
                }
                failure { read(name, text.toByteArray(Charsets.ISO_8859_1)) }.message shouldContain
                    "$name is not valid UTF-8"
            }
        }

        test("a missing key or a wrong type names the file and the path to the value") {
            val data = read("a.json", json)
            failure { data["menu"][0]["m"] }.message shouldBe "a.json: menu[0] has no key 'm'"
            failure { data["verison"] }.help shouldBe "did you mean 'version'?"
            failure { data["menu"][1] }.message shouldBe "a.json: menu has no element 1: it has 1 element"
            failure { data["name"].number }.message shouldBe "a.json: name is the text \"é\", not a number"
            failure { data["no"].text }.message shouldBe "a.json: no is null, not a text"
            failure { data["version"].int }.message shouldContain "version is the number 1.10, not a whole number"
            failure { data.list }.message shouldBe "a.json is a map, not a list"
        }

        test("invalid text is shown with its line") {
            failure { read("a.json", "{\n  \"a\": 1\n  \"b\": 2}") }.message shouldStartWith
                "a.json:3:3: this is not valid JSON"
            failure { read("a.json", "[1,") }.message shouldContain "the JSON ends early"
            failure { read("a.json", "{} {}") }.message shouldStartWith "a.json:1:4: "
            failure { read("a.json", "") }.message shouldContain "a.json is empty"
            failure { read("a.yaml", "a: b\n c: d") }.message shouldStartWith "a.yaml:2:3: "
            for (text in listOf("a: \"\\u", "a: !!int x")) failure { read("a.yaml", text) }.message shouldContain
                "a.yaml"
            failure { read("a.yaml", "a: 1\na: 2") }.message shouldContain "duplicate key"
            failure { read("a.yaml", "a: 1\n---\nb: 2") }.message shouldContain "a second document"
        }

        test("comments and trailing commas are read where the file's own tools allow them") {
            val text = "{ // one\n \"a\": [\"//,]\\\"\", /* two */ ], }"
            read("tsconfig.json", text)["a"][0].text shouldBe "//,]\""
            failure { read("a.json", text) }.help shouldContain ".jsonc"
        }

        test("YAML's aliases and merges are followed, up to a limit") {
            read("a.yaml", "a: &a {x: 1}\nb:\n  <<: *a\n  404: 0x1F")["b"].toPlain() shouldBe
                mapOf("x" to 1, "404" to 31)
            val doubling = "k0: &k0 [x]\n" + (1..40).joinToString("") { "k$it: &k$it [*k${it - 1}, *k${it - 1}]\n" }
            failure { read("a.yaml", doubling) }.message shouldContain "more than 10 million values"
            for (name in listOf("a.yaml", "a.json")) failure { read(name, "[".repeat(5000) + "]".repeat(5000)) }
                .message shouldContain "nests deeper"
        }

        test("data is made from any parsed value") {
            val data = Data.of(mapOf("big" to 3e9, "half" to 0.5, "in" to Data.of(listOf(1), "inner")), "the result")
            data["big"].text shouldBe "3000000000"
            data.toPlain() shouldBe mapOf("big" to 3_000_000_000L, "half" to BigDecimal("0.5"), "in" to listOf(1))
            data["in"] shouldBe Data.of(listOf(1.0), "another")
            failure { Data.of(listOf(Any()), "the result") }.message shouldStartWith
                "the result holds a value of the class Object"
        }
    })
