package kpipe.cache.store

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.shouldBe
import java.io.IOException
import kotlin.random.Random
import kpipe.codec.BytesOut

class StoredSpec :
    FunSpec({
        test("a record of megabytes comes back whole, from a file and from memory") {
            val random = Random(2)
            val texts = List(20_000) { "$it".repeat(if (it % 5000 == 7) 300_000 else random.nextInt(30)) }
            val record = Stored.begin("sample").texts(texts)
            val file = tempdir().resolve("record")
            Stored.write(file, record)
            (Stored.read(file, "sample") { it.texts() } == texts) shouldBe true
            Stored.seal(record).contentEquals(file.readBytes()) shouldBe true
            record.toArray().contentEquals(file.readBytes().copyOf(file.length().toInt() - 4)) shouldBe true
        }

        test("damage, another kind and a later version are each refused") {
            val sealed = Stored.seal(Stored.begin("sample").text("body"))
            fun refusal(bytes: ByteArray, kind: String = "sample") =
                shouldThrow<IOException> { Stored.open(bytes, kind) { it.text() } }.message
            for (at in sealed.indices) {
                refusal(sealed.copyOf(at))
                refusal(sealed.copyOf().also { it[at]++ }) shouldBe "it is damaged"
            }
            refusal(sealed, "other") shouldBe "it is of another format"
            refusal(Stored.seal(BytesOut().text("kpipe sample").number(99).text("body"))) shouldBe
                "it is of another format"
        }
    })
