package kpipe.task;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import kpipe.Internal;
import kpipe.cache.RemoteCache;
import kpipe.file.AccessRecorder;
import org.jspecify.annotations.Nullable;

/** How one run goes. Immutable: each method returns a changed copy. */
public final class RunOptions implements Cloneable {
    private static final RunOptions DEFAULTS = new RunOptions();

    Map<String, List<String>> options = Map.of();
    Set<String> ignorable = Set.of();
    List<String> args = List.of();
    int jobs;
    boolean keepGoing;
    boolean force;

    @Nullable
    Path cacheFolder;

    @Nullable
    Function<Consumer<String>, RemoteCache> remote;

    AccessRecorder ledger = AccessRecorder.NONE;

    private RunOptions() {}

    public static RunOptions defaults() {
        return DEFAULTS;
    }

    /** Gives a task option a value, both spelled as on the command line: {@code option("out-dir", "x")}. */
    public RunOptions option(String name, String value) {
        List<String> values = new ArrayList<>(options.getOrDefault(name, List.of()));
        values.add(value);
        RunOptions copy = copy();
        copy.options = new TreeMap<>(options);
        copy.options.put(name, values);
        return copy;
    }

    /** Says that an option has another use too, so that it is no slip if no task takes it. */
    @Internal
    public RunOptions mayIgnore(String name) {
        RunOptions copy = copy();
        copy.ignorable = new TreeSet<>(ignorable);
        copy.ignorable.add(name);
        return copy;
    }

    /** Free arguments for the tasks. */
    public RunOptions args(List<String> args) {
        RunOptions copy = copy();
        copy.args = List.copyOf(args);
        return copy;
    }

    /** At most this many tasks at once, and files at once in each flow. With 0, all tasks and a file per core. */
    public RunOptions jobs(int jobs) {
        if (jobs < 0) throw new IllegalArgumentException("jobs is negative: " + jobs);
        RunOptions copy = copy();
        copy.jobs = jobs;
        return copy;
    }

    /** After a failure, lets the tasks that do not depend on it finish. */
    public RunOptions keepGoing(boolean keepGoing) {
        RunOptions copy = copy();
        copy.keepGoing = keepGoing;
        return copy;
    }

    /** Runs cached tasks and all their steps, whatever the cache holds. */
    public RunOptions force(boolean force) {
        RunOptions copy = copy();
        copy.force = force;
        return copy;
    }

    /** Where results are kept, in place of {@code KPIPE_CACHE_DIR} or the platform's cache folder. */
    public RunOptions cacheFolder(Path folder) {
        RunOptions copy = copy();
        copy.cacheFolder = folder;
        return copy;
    }

    /** Each run opens the remote cache anew, and hands it the way to warn. */
    @Internal
    public RunOptions remote(Function<Consumer<String>, RemoteCache> open) {
        RunOptions copy = copy();
        copy.remote = open;
        return copy;
    }

    /** Tells the ledger of all that the tasks read and write. */
    @Internal
    public RunOptions recordedBy(AccessRecorder record) {
        RunOptions copy = copy();
        copy.ledger = record;
        return copy;
    }

    /** For a run that a change starts: it may use the cache, and need not take every option. */
    @Internal
    public RunOptions again() {
        RunOptions copy = force(false);
        copy.ignorable = options.keySet();
        return copy;
    }

    private RunOptions copy() {
        try {
            return (RunOptions) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
