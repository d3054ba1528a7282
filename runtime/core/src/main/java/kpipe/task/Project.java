package kpipe.task;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import kpipe.KpipeException;
import kpipe.cache.OldClaims;
import kpipe.file.Access;
import kpipe.file.RunOutputs;
import kpipe.file.Scratch;
import org.jspecify.annotations.Nullable;

/** What a pipeline and all its namespaces share. */
final class Project {
    final String root;
    private final Map<String, TaskRef> tasks = new LinkedHashMap<>();
    private final List<Consumer<Event>> listeners = new CopyOnWriteArrayList<>();
    private final List<TaskCode> functions = new CopyOnWriteArrayList<>();

    final Background background = new Background(this);

    /** What the script's body and its plans have read, each answer once. It counts for every cached task. */
    final Map<Object, Access> scriptReads = Collections.synchronizedMap(new LinkedHashMap<>());

    volatile @Nullable Supplier<String> codeDigest;
    volatile Set<String> codeFiles = Set.of();

    /** The name of the script that declares the tasks; empty for a pipeline that a program has made. */
    volatile String script = "";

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

    RunOutputs outputs(Scratch scratch) {
        return new RunOutputs(root, scratch, OldClaims::migrateAll, message -> emit(new Event.Log(null, message)));
    }

    void allow(TaskCode function) {
        functions.add(function);
    }

    /** The one function of this name that may run as a private task; null if there is none, or several. */
    @Nullable
    TaskCode function(String name) {
        List<TaskCode> named = functions.stream()
                .filter(function -> function.name().equals(name))
                .toList();
        return named.size() == 1 ? named.get(0) : null;
    }

    void unlisten(Consumer<Event> listener) {
        listeners.remove(listener);
    }

    /** Runs code while no other thread emits. */
    void exclusively(Runnable code) {
        synchronized (listeners) {
            code.run();
        }
    }

    /** Every option that a task of some run might take. */
    List<Option<?>> options() {
        List<Option<?>> options = new ArrayList<>();
        for (TaskRef task : tasks()) options.addAll(task.getOptions());
        for (TaskCode function : functions) options.addAll(function.options());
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
                    unlisten(listener);
                    emit(new Event.Warning(
                            null, "an event listener failed and gets no more events: " + KpipeException.describe(e)));
                }
            }
        }
    }
}
