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
final class Feedback implements Consumer<Event>, AutoCloseable {
    private static final int LONGEST_CHAIN = 20;

    private final Pipeline pipeline;

    /** From the project root. */
    private final Set<String> written = ConcurrentHashMap.newKeySet();

    /** The runs in a row that nothing but kpipe's own writes has started. */
    private final AtomicInteger chain = new AtomicInteger();

    private Feedback(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    static Feedback of(Pipeline pipeline) {
        Background background = Project.of(pipeline).background();
        synchronized (Feedback.class) {
            if (background.find(Feedback.class, true) instanceof Feedback known) return known;
            Feedback feedback = new Feedback(pipeline);
            background.keep("", feedback, false, Feedback.class);
            pipeline.on(feedback);
            return feedback;
        }
    }

    @Override
    public void accept(Event event) {
        if (event instanceof Event.FileWritten file) written.add(file.path());
    }

    /**
     * The changes that are worth a run.
     *
     * @param handled one watcher's own: the digest with which each written file last started it
     */
    List<Change> news(List<Change> changes, Map<String, String> handled) {
        List<Change> news = new ArrayList<>();
        for (Change change : changes) {
            String digest = written.contains(change.path())
                    ? ChangeDetector.digest(
                            SlashPath.resolve(Project.of(pipeline).root(), change.path()))
                    : null;
            if (digest == null) chain.set(0);
            if (digest == null || !digest.equals(handled.put(change.path(), digest))) news.add(change);
        }
        if (news.isEmpty() || chain.incrementAndGet() <= LONGEST_CHAIN) return news;
        chain.set(0);
        Project.of(pipeline)
                .emit(new Event.Warning(
                        null,
                        "the watchers keep starting each other through "
                                + news.get(0).path() + ", so this change starts no run"));
        return List.of();
    }

    @Override
    public void close() {
        Project.of(pipeline).unlisten(this);
    }
}
