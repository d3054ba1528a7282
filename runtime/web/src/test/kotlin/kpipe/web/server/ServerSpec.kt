package kpipe.web.server

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.nio.file.Files
import java.nio.file.Path
import kpipe.KpipeException
import kpipe.web.DevServer
import kpipe.web.ServeOptions
import kpipe.web.scenario

class ServerSpec :
    FunSpec({
        scenario("the server gives its folder and nothing else") {
            write("dist/d/index.html" to "page", "dist/a.mjs" to "f()", "dist/.env" to "key", "secret" to "key")
            Files.createSymbolicLink(file("dist/out").toPath(), Path.of("../secret"))
            serving {
                get("/d?a").header("Location") shouldBe "./d/?a"
                get("/d/").body shouldBe "page$SCRIPT"
                get("/d/", "Sec-Fetch-Dest: empty").body shouldBe "page"
                for (path in listOf("/../secret", "/%2e%2e/secret", "/..%2fsecret", "/out", "/.env", "/a%00")) get(path)
                    .status shouldBe 404
                for (host in listOf("other.example", "localhost.other.example:80")) send("GET /a.mjs", host = host)
                    .status shouldBe 403
                send("POST /a.mjs").status shouldBe 405
                shouldThrow<KpipeException> { inTask { DevServer.start("dist", port) } }.message shouldContain
                    "address already in use"
            }
        }

        scenario("every URL that a browser sends is taken") {
            val names = listOf("[id].js", "100%.js", "a;b.js", "a|b^.js", "é+.js")
            for (name in names) write("dist/$name" to name)
            serving {
                for (name in names) get("/" + name.replace("é", "%C3%A9")).body shouldBe name
                for (query in listOf("a|b", "{a}", "50%", "%ff", "\\`^", "x".repeat(100_000))) get("//[id].js?q=$query")
                    .status shouldBe 200
            }
        }

        scenario("ranges, HEAD and media types") {
            val types =
                mapOf(
                    "mp4" to "video/mp4",
                    "MJS" to "text/javascript; charset=utf-8",
                    "css" to "text/css; charset=utf-8",
                    "svg" to "image/svg+xml",
                    "webp" to "image/webp",
                    "pdf" to "application/pdf",
                    "xml" to "application/xml",
                    "unknown" to "application/octet-stream",
                )
            for (extension in types.keys) write("dist/a.$extension" to "0123456789")
            write("dist/empty.txt" to "", "dist/a.html" to "page")
            serving {
                types.mapValues { get("/a.${it.key}").header("Content-Type") } shouldBe types
                listOf("0-1", "8-", "-3", "7-99", "0-1,4-5", "x")
                    .map { get("/a.mp4", "Range: bytes=$it") }
                    .map { "${it.status} ${it.body}" } shouldBe
                    listOf("206 01", "206 89", "206 789", "206 789", "200 0123456789", "200 0123456789")
                get("/a.mp4", "Range: bytes=2-4").header("Content-Range") shouldBe "bytes 2-4/10"
                get("/a.mp4", "Range: bytes=10-").let { it.status to it.header("Content-Range") } shouldBe
                    (416 to "bytes */10")
                get("/empty.txt").let { it.status to it.body } shouldBe (200 to "")
                for (path in listOf("/a.mp4", "/a.html")) send("HEAD $path").let {
                    it.header("Content-Length") to it.body
                } shouldBe ("${get(path).body.length}" to "")
            }
        }

        scenario("the fallback stands in for pages, and not for missing scripts") {
            write("dist/index.html" to "app", "dist/users/list.json" to "[]")
            serving(ServeOptions.defaults().fallback("index.html")) {
                for (path in listOf("/users", "/users/7?tab=a.b")) get(path).body shouldBe "app$SCRIPT"
                get("/users/j.doe", "Accept: text/html,*/*").status shouldBe 200
                get("/missing.js", "Accept: */*").status shouldBe 404
                get("/users/list.json").body shouldBe "[]"
            }
        }
    })
