package kpipe.watch;

import java.time.Duration;
import java.util.Set;
import kpipe.KpipeException;

/** What starts a watcher's runs, and when. Immutable: each method returns a changed copy. */
public final class WatchOptions implements Cloneable {
    private static final WatchOptions DEFAULTS = new WatchOptions();

    Set<Change.Kind> events = Set.of(Change.Kind.values());
    Duration delay = Duration.ofMillis(20);
    boolean queue = true;
    boolean ignoreInitial = true;
    boolean polling;

    private WatchOptions() {}

    public static WatchOptions defaults() {
        return DEFAULTS;
    }

    /** The kinds of change that count; by default all. */
    public WatchOptions events(Set<Change.Kind> events) {
        WatchOptions copy = copy();
        copy.events = Set.copyOf(events);
        return copy;
    }

    /** How long the files must rest before a run starts; by default 20 ms. */
    public WatchOptions delay(Duration delay) {
        if (delay.isNegative()) throw new KpipeException("the delay of a watcher cannot be negative");
        WatchOptions copy = copy();
        copy.delay = delay;
        return copy;
    }

    /** False drops the changes that happen during a run, in place of running once more. */
    public WatchOptions queue(boolean queue) {
        WatchOptions copy = copy();
        copy.queue = queue;
        return copy;
    }

    /** False starts with a run, for which every file counts as added. */
    public WatchOptions ignoreInitial(boolean ignoreInitial) {
        WatchOptions copy = copy();
        copy.ignoreInitial = ignoreInitial;
        return copy;
    }

    /** Looks five times a second, for file systems that send no events, such as network shares. */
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
