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
import kpipe.web.server.SiteServer;

/** Serves a folder, and reloads its pages when it changes. It lasts until it is closed or kpipe ends. */
public final class DevServer implements AutoCloseable {
    private final Pipeline pipeline;
    private final String host;
    private final SiteServer server;

    private DevServer(Pipeline pipeline, String folder, String host, int port) throws IOException {
        this.pipeline = pipeline;
        this.host = host;
        server = new SiteServer(pipeline, folder, host, port);
    }

    /** On the loopback address. Call it from a task; when that runs again, it gets the same server. */
    public static DevServer start(String dir, int port) {
        return start(dir, port, "127.0.0.1");
    }

    /** Port 0 takes any that is free. */
    public static DevServer start(String dir, int port, String host) {
        Background.Caller caller = Background.caller("serve");
        Background background = Project.of(caller.pipeline()).background();
        Context context = Context.current();
        String folder = TaskScope.of(context).disk().resolve(dir);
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
        return server.port();
    }

    public String getUrl() {
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + getPort() + "/";
    }

    @Override
    public void close() {
        server.close();
        Project.of(pipeline).background().forget(this);
    }
}
