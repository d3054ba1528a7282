package kpipe.task;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import kpipe.KpipeException;
import org.jspecify.annotations.Nullable;

/** What a pipeline and all its namespaces share. */
final class Project {
    final String root;
    private final Map<String, TaskRef> tasks = new LinkedHashMap<>();
    private final List<Consumer<Event>> listeners = new CopyOnWriteArrayList<>();
    private final List<Option<?>> privateOptions = new CopyOnWriteArrayList<>();

    Project(String root) {
        this.root = root;
    }

    synchronized void add(TaskRef task) {
        if (tasks.putIfAbsent(task.getName(), task) != null) {
            throw new KpipeException(
                    "task '" + task.getName() + "' is declared twice",
                    "rename one, or hand the module a view of its own: pipeline.namespace(\"name\")");
        }
    }

    synchronized @Nullable TaskRef get(String name) {
        return tasks.get(name);
    }

    synchronized List<TaskRef> tasks() {
        return List.copyOf(tasks.values());
    }

    void allow(List<Option<?>> options) {
        privateOptions.addAll(options);
    }

    /** Every option that a task of some run might take. */
    List<Option<?>> options() {
        List<Option<?>> options = new ArrayList<>();
        for (TaskRef task : tasks()) options.addAll(task.getOptions());
        options.addAll(privateOptions);
        return options;
    }

    void listen(Consumer<Event> listener) {
        listeners.add(listener);
    }

    /** A listener that throws is dropped with a warning: it must not change what the run does. */
    void emit(Event event) {
        synchronized (listeners) {
            for (Consumer<Event> listener : listeners) {
                try {
                    listener.accept(event);
                } catch (Throwable e) {
                    listeners.remove(listener);
                    emit(new Event.Warning(
                            null, "an event listener failed and gets no more events: " + KpipeException.describe(e)));
                }
            }
        }
    }
}
