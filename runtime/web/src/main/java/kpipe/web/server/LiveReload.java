package kpipe.web.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import kpipe.codec.Json;
import kpipe.disk.Access;
import kpipe.task.Event;
import kpipe.task.Outcome;
import kpipe.task.Pipeline;
import kpipe.task.Pipelines;
import kpipe.task.Project;
import kpipe.watch.Change;
import kpipe.watch.ChangeDetector;
import kpipe.watch.WatchOptions;
import kpipe.watch.WatchedFiles;
import org.jspecify.annotations.Nullable;

/**
 * Tells open pages the state of the site, as server-sent events: the version of its pages, that of its stylesheets,
 * and its errors. A page that missed an event, or the whole server, still sees from the next what it has to do.
 */
final class LiveReload implements Consumer<Event>, AutoCloseable {
    private static final String SCRIPT = "/__kpipe/reload.js";
    private static final String EVENTS = "/__kpipe/events";
    static final String TAG = "<script src=\"" + SCRIPT + "\"></script>";
    private static final long HEARTBEAT_MILLIS = 15_000;

    private final Pipeline pipeline;
    private final Thread watcher;
    private final Map<String, String> errors = new TreeMap<>();
    private final Set<String> changed = new HashSet<>();
    private long pages = System.currentTimeMillis();
    private long sheets;
    private String state = "";
    private boolean closed;

    LiveReload(Pipeline pipeline, String folder) {
        this.pipeline = pipeline;
        WatchedFiles seen = new WatchedFiles(Project.of(pipeline).root());
        seen.ask(new Access.Query(folder, List.of("**"), false, false, true, false, false));
        ChangeDetector detector = new ChangeDetector(pipeline, WatchOptions.defaults());
        detector.afterRun(List.of(seen));
        watcher = new Thread(() -> watch(detector, seen), "kpipe live reload");
        watcher.setDaemon(true);
        publish();
        pipeline.on(this);
        watcher.start();
    }

    /** Answers, and returns true, if the request is for the script or its events. */
    boolean answer(Exchange exchange) throws IOException {
        String path = exchange.path;
        if (EVENTS.equals(path)) stream(exchange);
        if (!SCRIPT.equals(path)) return EVENTS.equals(path);
        try (InputStream in = Objects.requireNonNull(LiveReload.class.getResourceAsStream("reload.js"))) {
            String script = new String(in.readAllBytes(), UTF_8).replace("LOADED_STATE", versions());
            exchange.send(200, "text/javascript; charset=utf-8", script.getBytes(UTF_8));
        }
        return true;
    }

    @Override
    public synchronized void accept(Event event) {
        if (event instanceof Event.TaskFinished task && task.outcome() != Outcome.CANCELLED) {
            Throwable error = task.error();
            if (error == null) errors.remove(task.task());
            else errors.put(task.task(), Pipelines.describe(task.task(), error));
        } else if (event instanceof Event.Watching) {
            publish();
        }
    }

    @Override
    public void close() {
        Project.of(pipeline).unlisten(this);
        watcher.interrupt();
        synchronized (this) {
            closed = true;
            notifyAll();
        }
    }

    private void watch(ChangeDetector detector, WatchedFiles seen) {
        try (detector) {
            while (true) {
                List<Change> changes = detector.await(List.of(seen));
                synchronized (this) {
                    for (Change change : changes) changed.add(change.path());
                    // A page must not load half of a build.
                    if (Project.of(pipeline).background().runs().isEmpty()) publish();
                }
            }
        } catch (InterruptedException | CancellationException e) {
            // Closed.
        }
    }

    private synchronized void publish() {
        changed.removeIf(path -> path.matches(".*\\.(map|gz|br)"));
        if (changed.stream().anyMatch(path -> !path.endsWith(".css"))) pages++;
        else if (!changed.isEmpty()) sheets++;
        changed.clear();
        String broken = Project.of(pipeline).background().scriptError;
        String error = broken != null ? broken : String.join("\n\n", errors.values());
        state = Json.write(Json.object("pages", pages, "sheets", sheets, "error", error));
        notifyAll();
    }

    private synchronized String versions() {
        return Json.write(Json.object("pages", pages, "sheets", sheets));
    }

    private void stream(Exchange exchange) throws IOException {
        exchange.begin(200, "text/event-stream", -1);
        try {
            for (String sent = ""; !exchange.isHead() && (sent = next(sent)) != null; ) {
                byte[] event = ("retry: 500\ndata: " + sent + "\n\n").getBytes(UTF_8);
                exchange.write(event, event.length, false);
            }
        } catch (InterruptedException e) {
            // The server is closing.
        }
    }

    /** The same state again after a while, which is how a page that has gone is noticed. Null once closed. */
    @SuppressWarnings("WaitNotInLoop") // Waking early only sends the same state again.
    private synchronized @Nullable String next(String sent) throws InterruptedException {
        if (!closed && state.equals(sent)) wait(HEARTBEAT_MILLIS);
        return closed ? null : state;
    }
}
