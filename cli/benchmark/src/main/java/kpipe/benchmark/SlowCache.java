package kpipe.benchmark;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A remote cache in memory, behind a link that delays each request by 20 ms. */
final class SlowCache implements AutoCloseable {
    private final Map<String, byte[]> store = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private @Nullable HttpServer server;

    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", this::answer);
        server.start();
    }

    String url() {
        return "http://localhost:" + Objects.requireNonNull(server).getAddress().getPort();
    }

    @Override
    public void close() {
        Objects.requireNonNull(server).stop(0);
        threads.shutdown();
    }

    private void answer(HttpExchange exchange) throws IOException {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        try (exchange) {
            String path = exchange.getRequestURI().getPath();
            if (exchange.getRequestMethod().equals("PUT"))
                store.put(path, exchange.getRequestBody().readAllBytes());
            byte[] body = exchange.getRequestMethod().equals("GET") ? store.get(path) : null;
            exchange.sendResponseHeaders(store.containsKey(path) ? 200 : 404, body == null ? -1 : body.length);
            if (body != null) exchange.getResponseBody().write(body);
        }
    }
}
