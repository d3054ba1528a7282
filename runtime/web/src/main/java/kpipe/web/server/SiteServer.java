package kpipe.web.server;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Locale;
import kpipe.Internal;
import kpipe.task.Pipeline;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.util.thread.ScheduledExecutorScheduler;
import org.jspecify.annotations.Nullable;

/** Listens on a port, and hands each request to the live reload, the folder, the other server or the fallback. */
@Internal
public final class SiteServer implements AutoCloseable {
    private static final int MOST_THREADS = 1000;

    /** Chromium sends URLs of up to 2 MB. */
    private static final int LARGEST_HEAD = 3 << 20;

    private final ServerSettings settings;
    private final InetAddress address;
    private final Server server;
    private final ServerConnector connector;
    private final StaticFiles files;
    private final @Nullable Proxy proxy;
    private final LiveReload reload;

    /** Starts the server. It throws a {@link BindException} if the port is taken. */
    public SiteServer(Pipeline pipeline, String folder, ServerSettings settings) throws IOException {
        this.settings = settings;
        address = InetAddress.getByName(settings.host());
        files = new StaticFiles(Path.of(folder));
        proxy = settings.proxy() == null ? null : new Proxy(new Backend(settings.proxy()));
        QueuedThreadPool threads = new QueuedThreadPool(MOST_THREADS, 3);
        threads.setName("kpipe server");
        threads.setDaemon(true);
        threads.setStopTimeout(0);
        server = new Server(threads, new ScheduledExecutorScheduler("kpipe server", true), null);
        connector = new ServerConnector(server, 0, 1, new LenientConnections(configuration()));
        connector.setHost(address.getHostAddress());
        connector.setPort(settings.port());
        // A backend may be held at a breakpoint, and a WebSocket may be silent for hours.
        connector.setIdleTimeout(0);
        server.addConnector(connector);
        try {
            connector.open();
        } catch (IOException e) {
            throw e.getCause() instanceof BindException taken ? taken : e;
        }
        reload = new LiveReload(pipeline, folder);
        server.setHandler(new Handler.Abstract() {
            @Override
            public boolean handle(Request request, Response response, Callback callback) {
                try {
                    route(new Exchange(request, response));
                    callback.succeeded();
                } catch (IOException browserLeft) {
                    callback.failed(browserLeft);
                }
                return true;
            }
        });
        LifeCycle.start(server);
    }

    public int port() {
        return connector.getLocalPort();
    }

    @Override
    public void close() {
        reload.close();
        if (proxy != null) proxy.close();
        LifeCycle.stop(server);
    }

    private static HttpConfiguration configuration() {
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(LARGEST_HEAD);
        http.setMaxResponseHeaderSize(LARGEST_HEAD);
        return http;
    }

    private void route(Exchange exchange) throws IOException {
        if (!isOurs(exchange.header("Host"))) {
            exchange.refuse(403, "This server does not answer to that host name.");
            return;
        }
        if (exchange.onlyReads() && (reload.answer(exchange) || files.answer(exchange))) return;
        String fallback = exchange.onlyReads() && exchange.mayBeRoute() ? settings.fallback() : null;
        if (proxy != null && proxy.answer(exchange, fallback != null)) return;
        if (fallback != null && files.send("/" + fallback.replaceFirst("^\\.?/", ""), exchange)) return;
        if (exchange.onlyReads()) exchange.sendNotice(404, "Not found", "There is no such file.", "");
        else exchange.refuse(405, "This server takes only GET and HEAD.");
    }

    /** Any site can point a name of its own at this address, and then read the pages as its own. No one can with a number. */
    private boolean isOurs(String header) {
        String name = header.replaceFirst(":\\d*$", "").toLowerCase(Locale.ROOT);
        if (name.equalsIgnoreCase(settings.host()) || name.matches("([\\w-]+\\.)*localhost|127\\.0\\.0\\.1|\\[::1]"))
            return true;
        return !address.isLoopbackAddress() && name.matches("[\\d.]+|\\[[\\p{XDigit}:]+]");
    }
}
