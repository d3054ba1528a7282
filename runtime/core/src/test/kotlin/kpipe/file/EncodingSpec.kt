package kpipe.file

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

class EncodingSpec :
    FunSpec({
        test("only the first of two byte-order marks is taken for one") {
            for (name in listOf("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
                val bytes = "\uFEFF\uFEFFa".toByteArray(charset(name))
                val text = Encoding.decode(bytes, null, { name }, null)
                text shouldBe "\uFEFFa"
                Encoding.of(bytes, null).encode(text) { name } shouldBe bytes
            }
        }
    })
