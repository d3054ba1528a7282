package kpipe.task;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import kpipe.Internal;

/** How one run goes. Immutable: each method returns a changed copy. */
public final class RunOptions implements Cloneable {
    private static final RunOptions DEFAULTS = new RunOptions();

    Map<String, List<String>> options = Map.of();
    Set<String> ignorable = Set.of();
    List<String> args = List.of();
    int jobs;
    boolean keepGoing;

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

    private RunOptions copy() {
        try {
            return (RunOptions) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
