package kpipe.web;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import kpipe.KpipeException;
import kpipe.file.Failures;
import kpipe.flow.Context;
import kpipe.task.Background;
import kpipe.task.Pipeline;
import org.jspecify.annotations.Nullable;

/** Serves a folder, and reloads its pages when it changes. It lasts until it is closed or kpipe ends. */
public final class DevServer implements AutoCloseable {
    private final Pipeline pipeline;
    private final String host;
    private final HttpServer server;
    private final ExecutorService threads;
    private final StaticFiles files;
    private final LiveReload reload;

    private DevServer(Pipeline pipeline, String folder, String host, int port) throws IOException {
        this.pipeline = pipeline;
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

    /** On the loopback address. Call it from a task; when that runs again, it gets the same server. */
    public static DevServer start(String dir, int port) {
        return start(dir, port, "127.0.0.1");
    }

    /** Port 0 takes any that is free. */
    public static DevServer start(String dir, int port, String host) {
        Background.Caller caller = Background.caller("serve");
        Background background = caller.pipeline().background();
        Context context = Context.current();
        String folder = context.disk().resolve(dir);
        List<Object> key = List.of(folder, host, port);
        if (background.find(key, true) instanceof DevServer running) return running;
        if (port < 0 || port > 65535) throw new KpipeException("the port is " + port + ", but must be from 0 to 65535");
        try {
            DevServer started = new DevServer(caller.pipeline(), folder, host, port);
            background.keep(caller.task(), started, true, key);
            context.log("Serving " + dir + " at " + started.getUrl());
            return started;
        } catch (BindException e) {
            throw new KpipeException(
                    "cannot serve on port " + port + " of " + host + ": " + Failures.reason(e),
                    "stop what uses it, or give another port; 0 takes any that is free",
                    e);
        } catch (IOException e) {
            throw Failures.cannot("serve on", host, e);
        }
    }

    public int getPort() {
        return server.getAddress().getPort();
    }

    public String getUrl() {
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + getPort() + "/";
    }

    @Override
    public void close() {
        reload.close();
        server.stop(0);
        threads.shutdownNow();
        pipeline.background().forget(this);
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
