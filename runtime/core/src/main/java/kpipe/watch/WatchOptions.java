package kpipe.watch;

import java.time.Duration;
import java.util.Set;
import kpipe.KpipeException;

/** Says what starts a watcher's runs, and when. It is immutable, and each method returns a changed copy. */
public final class WatchOptions implements Cloneable {
    private static final WatchOptions DEFAULTS = new WatchOptions();

    Set<Change.Kind> events = Set.of(Change.Kind.values());
    Duration delay = Duration.ofMillis(20);
    boolean queue = true;
    boolean ignoreInitial = true;
    boolean polling;

    private WatchOptions() {}

    /** Returns options with the defaults that each method states. */
    public static WatchOptions defaults() {
        return DEFAULTS;
    }

    /** Sets the kinds of change that count. By default all do. */
    public WatchOptions events(Set<Change.Kind> events) {
        WatchOptions copy = copy();
        copy.events = Set.copyOf(events);
        return copy;
    }

    /** Sets how long the files must rest before a run starts. The default is 20 ms. */
    public WatchOptions delay(Duration delay) {
        if (delay.isNegative()) throw new KpipeException("the delay of a watcher cannot be negative");
        WatchOptions copy = copy();
        copy.delay = delay;
        return copy;
    }

    /** Says whether changes during a run cause one more run, as they do by default, or are dropped. */
    public WatchOptions queue(boolean queue) {
        WatchOptions copy = copy();
        copy.queue = queue;
        return copy;
    }

    /**
     * Says whether to wait for a change, as by default, or to start with a run for which every file counts as added.
     */
    public WatchOptions ignoreInitial(boolean ignoreInitial) {
        WatchOptions copy = copy();
        copy.ignoreInitial = ignoreInitial;
        return copy;
    }

    /**
     * Says whether to scan five times a second, for file systems that send no events, such as network shares. It is off
     * by default.
     */
    public WatchOptions polling(boolean polling) {
        WatchOptions copy = copy();
        copy.polling = polling;
        return copy;
    }

    private WatchOptions copy() {
        try {
            return (WatchOptions) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
