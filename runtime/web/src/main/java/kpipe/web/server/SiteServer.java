package kpipe.web.server;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import kpipe.Internal;
import kpipe.task.Pipeline;
import org.jspecify.annotations.Nullable;

/** Listens on a port, and hands each request that it accepts to the live reload or to the folder. */
@Internal
public final class SiteServer implements AutoCloseable {
    private final String host;
    private final HttpServer server;
    private final ExecutorService threads;
    private final StaticFiles files;
    private final LiveReload reload;

    public SiteServer(Pipeline pipeline, String folder, String host, int port) throws IOException {
        this.host = host;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByName(host), port), 0);
        threads = Executors.newCachedThreadPool(work -> {
            Thread thread = new Thread(work, "kpipe server");
            thread.setDaemon(true);
            return thread;
        });
        files = new StaticFiles(Path.of(folder));
        reload = new LiveReload(pipeline, folder);
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    public int port() {
        return server.getAddress().getPort();
    }

    @Override
    public void close() {
        reload.close();
        server.stop(0);
        threads.shutdownNow();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Cache-Control", "no-store");
            exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
            if (!isOurs(exchange.getRequestHeaders().getFirst("Host")))
                StaticFiles.refuse(exchange, 403, "This server does not answer to that host name.");
            else if (!exchange.getRequestMethod().matches("GET|HEAD"))
                StaticFiles.refuse(exchange, 405, "This server takes only GET and HEAD.");
            else if (!reload.handles(exchange)) files.serve(exchange);
        }
    }

    /** Any site can point a name of its own at this address, and then read the pages as its own. No one can with a number. */
    private boolean isOurs(@Nullable String header) {
        String name = header == null ? "" : header.replaceFirst(":\\d*$", "").toLowerCase(Locale.ROOT);
        if (name.equalsIgnoreCase(host) || name.matches("([\\w-]+\\.)*localhost|127\\.0\\.0\\.1|\\[::1]")) return true;
        return !server.getAddress().getAddress().isLoopbackAddress() && name.matches("[\\d.]+|\\[[\\p{XDigit}:]+]");
    }
}
