package kpipe.remote

import com.sun.net.httpserver.HttpExchange
import com.sun.net.httpserver.HttpServer
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldNotContain
import java.io.IOException
import java.net.InetAddress
import java.net.InetSocketAddress
import java.nio.ByteBuffer
import java.nio.file.Files
import java.util.Collections
import java.util.HexFormat
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.Executors
import java.util.zip.CRC32
import kotlin.random.Random
import kpipe.codec.BytesOut
import kpipe.codec.Sha256
import kpipe.task.UsageException

/** A cache in memory, which a test can make misbehave. */
private class Server : AutoCloseable {
    val store: MutableMap<String, ByteArray> = Collections.synchronizedMap(LinkedHashMap())
    val credentials = CopyOnWriteArrayList<String?>()

    @Volatile var fault: ((HttpExchange) -> Unit)? = null
    private val threads = Executors.newCachedThreadPool()
    private val http =
        HttpServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0).apply {
            executor = threads
            createContext("/") { exchange -> exchange.use(fault ?: ::answer) }
            start()
        }
    val url = "http://127.0.0.1:${http.address.port}"
    val cache: HttpCache = HttpCache.at(url, mapOf("KPIPE_REMOTE_CACHE_TOKEN" to "t0ken"))

    fun answer(exchange: HttpExchange) {
        credentials += exchange.requestHeaders.getFirst("Authorization")
        val path = exchange.requestURI.path
        if (exchange.requestMethod == "PUT") store[path] = exchange.requestBody.readBytes()
        val body = store[path]?.takeIf { exchange.requestMethod == "GET" }
        exchange.sendResponseHeaders(if (path in store) 200 else 404, body?.size?.toLong() ?: -1)
        body?.let(exchange.responseBody::write)
    }

    /** Changes a text in each stored record, and mends the checksum and the entry that names it. */
    fun forge(old: String, new: String) {
        for (key in store.keys.filter { it.startsWith("/ac/") }) {
            val files = ActionResult.parse(store.getValue(key)).files().toMutableMap()
            val record = store["/cas/${files["record"]?.hash()}"] ?: continue
            fun spelled(text: String) = String(BytesOut().text(text).toArray(), Charsets.ISO_8859_1)
            val body =
                String(record, 0, record.size - 4, Charsets.ISO_8859_1)
                    .replace(spelled(old), spelled(new))
                    .toByteArray(Charsets.ISO_8859_1)
            val forged = body + ByteBuffer.allocate(4).putInt(CRC32().apply { update(body) }.value.toInt()).array()
            store["/cas/${Sha256.of(forged)}"] = forged
            store[key] =
                ActionResult(files + ("record" to ActionResult.Digest(Sha256.of(forged), forged.size.toLong())))
                    .toBytes()
        }
    }

    override fun close() = http.stop(0).also { threads.shutdownNow() }
}

class FaultSpec :
    FunSpec({
        fun filled(name: String, body: Server.(Map<String, String>) -> Unit) =
            test(name) {
                Server().use { server ->
                    server.body(checkout().apply { build(server.cache.writable(true)) }.outputs())
                }
            }

        fun Server.shouldFallBack(expected: Map<String, String>, reason: String, copy: Checkout = checkout()) {
            copy.build(cache.writable(true)) shouldBe "work"
            copy.outputs() shouldBe expected
            copy.warnings.single().also { it shouldContain reason } shouldNotContain "t0ken"
        }

        filled("blobs go up before their entry, nothing is written unasked, and other inputs miss") {
            val order = store.keys.toList()
            for (key in order.filter { it.startsWith("/ac/") }) {
                for (digest in ActionResult.parse(store.getValue(key)).files().values) order.take(
                    order.indexOf(key)
                ) shouldContainAll listOf("/cas/${digest.hash()}")
            }
            checkout(3).build(cache) shouldBe "work"
            store.keys.toList() shouldBe order
            checkout(3).build(cache.writable(true))
            listOf(3, 20).map { checkout(it).build(cache) } shouldBe listOf("remote", "remote")
            credentials.toSet() shouldBe setOf("Bearer t0ken")
        }

        filled("damaged and missing data are one warning, and a writer mends them") { expected ->
            store.entries.filter { it.key.startsWith("/cas/") }.maxBy { it.value.size }.value[9]++
            shouldFallBack(expected, "does not have its hash")
            store.keys.removeIf { it.startsWith("/cas/") }
            shouldFallBack(expected, "is missing")
            store.replaceAll { key, value -> if (key.startsWith("/ac/")) "<html>".toByteArray() else value }
            shouldFallBack(expected, "cannot be read")
            checkout().build(cache) shouldBe "remote"
        }

        filled("a server that fails, is full, never stops or is gone is one warning") { expected ->
            fault = { it.sendResponseHeaders(500, -1) }
            shouldFallBack(expected, "status 500")
            fault = {
                it.requestBody.readBytes().let { _ ->
                    it.sendResponseHeaders(if (it.requestMethod == "PUT") 507 else 404, -1)
                }
            }
            shouldFallBack(expected, "status 507")
            fault = { it.sendResponseHeaders(200, 0).let { _ -> while (true) it.responseBody.write(ByteArray(65536)) } }
            shouldFallBack(expected, "more than it should")
            close()
            shouldFallBack(expected, "connection refused")
        }

        filled("a server that drips is given up") { expected ->
            fault = {
                it.sendResponseHeaders(200, 0)
                while (true) it.responseBody.apply { write(0) }.flush().also { Thread.sleep(200) }
            }
            shouldFallBack(expected, "too slow")
        }

        filled("credentials do not follow a redirect to another host") {
            Server().use { front ->
                front.fault = {
                    it.responseHeaders.add("Location", url + it.requestURI).let { _ -> it.sendResponseHeaders(307, -1) }
                }
                credentials.clear()
                checkout().build(front.cache) shouldBe "remote"
                credentials.toSet() shouldBe setOf(null)
            }
        }

        filled("a result that names what it must not is refused") { expected ->
            for (path in
                listOf(
                    "../escaped",
                    "pipeline.kts",
                    "kpipe.lock",
                    "d/.GIT/hooks/pre-commit",
                    ".kpipe/x",
                    "link/escaped",
                )) {
                val copy = checkout()
                Files.createSymbolicLink(copy.root.resolve("link").toPath(), copy.root.parentFile.toPath())
                forge("dist/1", path)
                shouldFallBack(expected, "refused", copy)
                copy.root.resolve(path).exists() shouldBe false
            }
        }

        test("a certificate that nobody vouches for is refused") {
            val keys = tempdir().resolve("keys")
            val keytool =
                "${System.getProperty("java.home")}/bin/keytool -genkeypair -keyalg EC -dname CN=localhost -ext san=ip:127.0.0.1 -storepass secret -keystore"
            ProcessBuilder(keytool.split(" ") + "$keys").start().waitFor() shouldBe 0
            val managers =
                javax.net.ssl.KeyManagerFactory.getInstance("PKIX").apply {
                    init(java.security.KeyStore.getInstance(keys, "secret".toCharArray()), "secret".toCharArray())
                }
            val server =
                com.sun.net.httpserver.HttpsServer.create(InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0)
            server.httpsConfigurator =
                com.sun.net.httpserver.HttpsConfigurator(
                    javax.net.ssl.SSLContext.getInstance("TLS").apply { init(managers.keyManagers, null, null) }
                )
            server.start()
            try {
                checkout()
                    .apply { build(HttpCache.at("https://127.0.0.1:${server.address.port}")) }
                    .warnings
                    .single() shouldContain "certification path"
            } finally {
                server.stop(0)
            }
        }

        test("an entry is the protocol's ActionResult, and any damage to it is an IOException") {
            val hash = "a".repeat(64)
            val valid = ActionResult(mapOf("f" to ActionResult.Digest(hash, 300))).toBytes()
            HexFormat.of().formatHex(valid) shouldBe "124a" + "0a0166" + "1245" + "0a40${"61".repeat(64)}" + "10ac02"
            val random = Random(1)
            repeat(20_000) {
                val damaged =
                    valid.copyOf(valid.size + random.nextInt(-3, 4)).apply {
                        repeat(2) { this[random.nextInt(size)] = random.nextInt().toByte() }
                    }
                runCatching { ActionResult.parse(damaged) }.onFailure { it.javaClass shouldBe IOException::class.java }
            }
        }

        test("a bad address is refused without being shown") {
            shouldThrow<UsageException> { HttpCache.at("ftp://me:secret@host") }.message shouldNotContain "secret"
        }
    })
