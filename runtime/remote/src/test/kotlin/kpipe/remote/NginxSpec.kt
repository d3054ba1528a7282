package kpipe.remote

import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldHaveSize
import io.kotest.matchers.comparables.shouldBeLessThan
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldNotContain
import java.net.InetAddress
import java.net.ServerSocket
import java.net.Socket
import java.util.concurrent.TimeUnit
import kpipe.process.Child
import kpipe.testing.Needs

class NginxSpec :
    FunSpec({
        test("a second checkout restores from nginx with WebDAV") {
            val nginx = Needs.tool("nginx")
            val home = tempdir()
            val port = ServerSocket(0, 1, InetAddress.getLoopbackAddress()).use { it.localPort }
            val temporaries =
                listOf("client_body", "proxy", "fastcgi", "uwsgi", "scgi").joinToString("") { "${it}_temp_path $it;" }
            home.resolve("users").writeText("ci:{PLAIN}secret")
            home
                .resolve("nginx.conf")
                .writeText(
                    """
            daemon off; master_process off; pid nginx.pid; events {}
            http { access_log access.log; $temporaries server { listen 127.0.0.1:$port; root store;
              location /kpipe/ {
                dav_methods PUT; create_full_put_path on; client_max_body_size 0;
                limit_except GET { auth_basic kpipe; auth_basic_user_file users; }
            } } }
            """
                )
            Child(ProcessBuilder("$nginx", "-p", "$home", "-c", "nginx.conf", "-e", "error.log").inheritIO().start())
                .use { server ->
                    while (runCatching { Socket("127.0.0.1", port).close() }.isFailure) server
                        .process()
                        .waitFor(10, TimeUnit.MILLISECONDS) shouldBe false
                    val url = "http://127.0.0.1:$port/kpipe"
                    checkout().run { build(HttpCache.at(url).writable(true)).let { warnings shouldHaveSize 1 } }
                    val first = checkout(500)
                    first.build(
                        HttpCache.at(
                                url,
                                mapOf("KPIPE_REMOTE_CACHE_USER" to "ci", "KPIPE_REMOTE_CACHE_PASSWORD" to "secret"),
                            )
                            .writable(true)
                    ) shouldBe "work"
                    val second = checkout(500)
                    second.build(HttpCache.at(url)) shouldBe "remote"
                    second.build(HttpCache.at(url)) shouldBe "local"
                    second.outputs() shouldBe first.outputs()
                    (first.warnings + second.warnings).shouldBeEmpty()
                    home.resolve("access.log").readLines().size shouldBeLessThan 30
                    val stored =
                        home
                            .resolve("store")
                            .walk()
                            .filter { it.isFile }
                            .joinToString { it.readText(Charsets.ISO_8859_1) }
                    stored shouldNotContain first.root.path
                }
        }
    })
