package kpipe.codec

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe

class UrlsSpec :
    FunSpec({
        test("a path is encoded so that the JDK reads it back") {
            val path = "/a b/é😀/50%#?[x]:y@1+2.js"
            java.net.URI(Urls.encode(path)).path shouldBe path
            Urls.decode(Urls.encode(path)) shouldBe path
        }

        test("a percent sign that starts no escape stands for itself") {
            listOf("100%", "%2", "%zz", "a+b%20", "%41").map(Urls::decode) shouldBe
                listOf("100%", "%2", "%zz", "a+b ", "A")
        }

        test("a drive letter is no scheme") {
            listOf("https://a", "data:x", "C:/a", "a/b:c", "a").map(Urls::hasScheme) shouldBe
                listOf(true, true, false, false, false)
            listOf("file:///a%20b", "file:///C:/a").map(Urls::toPath) shouldBe listOf("/a b", "C:/a")
        }

        test("credentials and queries are taken out of any text, but the name of an SSH account stays") {
            Urls.redact("at 'https://me:p@ss@host/a?token=x#v1' and HTTP://token@host") shouldBe
                "at 'https://host/a#v1' and HTTP://host"
            Urls.redact("ssh://me:secret@host/a") shouldBe "ssh://host/a"
            for (plain in listOf("ssh://git@host/a", "https://host:8080/@scope/a")) Urls.redact(plain) shouldBe plain
        }
    })
