package kpipe.watch;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import kpipe.glob.SlashPath;
import kpipe.task.Background;
import kpipe.task.Event;
import kpipe.task.Pipeline;
import kpipe.task.Project;

/** Keeps the watchers of one pipeline from setting each other off without end through what their runs write. */
final class LoopBreaker implements Consumer<Event>, AutoCloseable {
    private static final int LONGEST_CHAIN = 20;

    private final Pipeline pipeline;

    /** Holds the paths that kpipe has written, from the project root. */
    private final Set<String> written = ConcurrentHashMap.newKeySet();

    /** Counts the runs in a row that nothing but kpipe's own writes has started. */
    private final AtomicInteger chain = new AtomicInteger();

    private LoopBreaker(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    static LoopBreaker of(Pipeline pipeline) {
        Background background = Project.of(pipeline).background();
        synchronized (LoopBreaker.class) {
            if (background.find(LoopBreaker.class, true) instanceof LoopBreaker known) return known;
            LoopBreaker loopBreaker = new LoopBreaker(pipeline);
            background.keep("", loopBreaker, false, LoopBreaker.class);
            pipeline.on(loopBreaker);
            return loopBreaker;
        }
    }

    @Override
    public void accept(Event event) {
        if (event instanceof Event.FileWritten file) written.add(file.path());
    }

    /**
     * Returns the changes that are worth a run.
     *
     * @param handled one watcher's own: the digest with which each written file last started it
     */
    List<Change> worthARun(List<Change> changes, Map<String, String> handled) {
        List<Change> worthARun = new ArrayList<>();
        for (Change change : changes) {
            String digest = written.contains(change.path())
                    ? ChangeDetector.digest(
                            SlashPath.resolve(Project.of(pipeline).root(), change.path()))
                    : null;
            if (digest == null) chain.set(0);
            if (digest == null || !digest.equals(handled.put(change.path(), digest))) worthARun.add(change);
        }
        if (worthARun.isEmpty() || chain.incrementAndGet() <= LONGEST_CHAIN) return worthARun;
        chain.set(0);
        Project.of(pipeline)
                .emit(new Event.Warning(
                        null,
                        "the watchers keep starting each other through "
                                + worthARun.get(0).path() + ", so this change starts no run"));
        return List.of();
    }

    @Override
    public void close() {
        Project.of(pipeline).unlisten(this);
    }
}
