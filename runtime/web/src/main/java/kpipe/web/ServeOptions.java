package kpipe.web;

import kpipe.KpipeException;
import kpipe.web.server.ServerSettings;
import org.jspecify.annotations.Nullable;

/** The options of a {@link DevServer}. An instance is immutable: each method returns a changed copy. */
public final class ServeOptions {
    final ServerSettings settings;

    private ServeOptions(String host, int port, @Nullable String proxy, @Nullable String fallback) {
        settings = new ServerSettings(host, port, proxy, fallback);
    }

    /** Returns the options for port 3000 of the loopback address, with no proxy and no fallback. */
    public static ServeOptions defaults() {
        return new ServeOptions("127.0.0.1", 3000, null, null);
    }

    /** Sets the port, from 0 to 65535. Port 0 takes any that is free. */
    public ServeOptions port(int port) {
        if (port < 0 || port > 65535) throw new KpipeException("the port is " + port + ", but must be from 0 to 65535");
        return new ServeOptions(settings.host(), port, settings.proxy(), settings.fallback());
    }

    /** Sets the name or address on which the server listens. */
    public ServeOptions host(String host) {
        return new ServeOptions(host, settings.port(), settings.proxy(), settings.fallback());
    }

    /** Sets the server that answers whatever the folder lacks, such as {@code http://127.0.0.1:8000}. Null sets none. */
    public ServeOptions proxy(@Nullable String url) {
        return new ServeOptions(settings.host(), settings.port(), url, settings.fallback());
    }

    /** Sets the file of the folder that is sent in place of a page that does not exist. Null sets none. */
    public ServeOptions fallback(@Nullable String path) {
        return new ServeOptions(settings.host(), settings.port(), settings.proxy(), path);
    }
}
