package kpipe.web;

import java.io.IOException;
import java.net.BindException;
import java.util.List;
import kpipe.KpipeException;
import kpipe.flow.Context;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import kpipe.task.Background;
import kpipe.task.Pipeline;
import kpipe.task.Project;
import kpipe.web.server.ServerSettings;
import kpipe.web.server.SiteServer;

/** Serves a folder, and reloads its pages when it changes. It lasts until it is closed or kpipe ends. */
public final class DevServer implements AutoCloseable {
    private final Pipeline pipeline;
    private final String host;
    private final SiteServer server;

    private DevServer(Pipeline pipeline, String folder, ServerSettings settings) throws IOException {
        this.pipeline = pipeline;
        this.host = settings.host();
        server = new SiteServer(pipeline, folder, settings);
    }

    /** Serves a folder on a port of the loopback address, as {@link #start(String, ServeOptions)} does. */
    public static DevServer start(String dir, int port) {
        return start(dir, ServeOptions.defaults().port(port));
    }

    /** Serves a folder on a port of a host, as {@link #start(String, ServeOptions)} does. */
    public static DevServer start(String dir, int port, String host) {
        return start(dir, ServeOptions.defaults().port(port).host(host));
    }

    /**
     * Starts to serve a folder. Call it from a task that is not cached. When the task runs again with the same folder
     * and options, it gets the same server.
     */
    public static DevServer start(String dir, ServeOptions options) {
        String host = options.settings.host();
        int port = options.settings.port();
        Background.Caller caller = Background.caller("serve");
        Background background = Project.of(caller.pipeline()).background();
        Context context = Context.current();
        String folder = TaskScope.of(context).disk().resolve(dir);
        List<Object> key = List.of(folder, options.settings);
        if (background.find(key, true) instanceof DevServer running) return running;
        try {
            DevServer started = new DevServer(caller.pipeline(), folder, options.settings);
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

    /** Returns the port on which the server listens, which is never 0. */
    public int getPort() {
        return server.port();
    }

    /** Returns the URL of the folder, with a slash at its end. */
    public String getUrl() {
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + getPort() + "/";
    }

    /** Stops the server and ends its connections. */
    @Override
    public void close() {
        server.close();
        Project.of(pipeline).background().forget(this);
    }
}
