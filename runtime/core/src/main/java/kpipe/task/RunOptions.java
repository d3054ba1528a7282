package kpipe.task;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** How one run goes. Immutable: each method returns a changed copy. */
public final class RunOptions {
    private static final RunOptions DEFAULTS = new RunOptions(new RunFields());

    final RunFields fields;

    RunOptions(RunFields fields) {
        this.fields = fields;
    }

    /** Returns the options that apply if none is set. */
    public static RunOptions defaults() {
        return DEFAULTS;
    }

    /** Gives a task option a value, both spelled as on the command line: {@code option("out-dir", "x")}. */
    public RunOptions option(String name, String value) {
        List<String> values = new ArrayList<>(fields.options.getOrDefault(name, List.of()));
        values.add(value);
        RunFields copy = fields.copy();
        copy.options = new TreeMap<>(fields.options);
        copy.options.put(name, values);
        return new RunOptions(copy);
    }

    /** Free arguments for the tasks. */
    public RunOptions args(List<String> args) {
        RunFields copy = fields.copy();
        copy.args = List.copyOf(args);
        return new RunOptions(copy);
    }

    /** At most this many tasks at once, and files at once in each flow. With 0, all tasks and a file per core. */
    public RunOptions jobs(int jobs) {
        if (jobs < 0) throw new IllegalArgumentException("jobs is negative: " + jobs);
        RunFields copy = fields.copy();
        copy.jobs = jobs;
        return new RunOptions(copy);
    }

    /** After a failure, lets the tasks that do not depend on it finish. */
    public RunOptions keepGoing(boolean keepGoing) {
        RunFields copy = fields.copy();
        copy.keepGoing = keepGoing;
        return new RunOptions(copy);
    }

    /** Runs cached tasks and all their steps, whatever the cache holds. */
    public RunOptions force(boolean force) {
        RunFields copy = fields.copy();
        copy.force = force;
        return new RunOptions(copy);
    }

    /** Where results are kept, in place of {@code KPIPE_CACHE_DIR} or the platform's cache folder. */
    public RunOptions cacheFolder(Path folder) {
        RunFields copy = fields.copy();
        copy.cacheFolder = folder;
        return new RunOptions(copy);
    }
}
