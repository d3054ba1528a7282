package kpipe.cache;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import kpipe.disk.Access;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** What a cached task's programs did beyond their reads and outputs. Safe for several threads. */
final class ProgramRecord {
    private final CachedTask.Host host;
    private final Set<String> explained = new HashSet<>();

    /** For each program whose files were not all seen, why they were not. */
    private final Map<String, String> gaps = new TreeMap<>();

    /** The changes that are no outputs. A reason is empty where another change gives it. */
    private final Map<String, String> effects = new LinkedHashMap<>();

    private boolean declares;
    private boolean sawAny;

    ProgramRecord(CachedTask.Host host) {
        this.host = host;
    }

    synchronized void ran(Access.Ran run) {
        if (explained.add(run.how())) host.explain(run.how());
        if (run.gap().isEmpty()) sawAny = true;
        else gaps.putIfAbsent(run.program(), run.gap());
    }

    synchronized void changed(Access.Effect effect) {
        effects.put(effect.path(), effect.reason());
    }

    synchronized void declared() {
        declares = true;
    }

    /** Returns whether the task has run programs, and all that they wrote was seen. */
    synchronized boolean sawAllWrites() {
        return sawAny && gaps.isEmpty();
    }

    synchronized boolean hasChanged(String path) {
        return effects.containsKey(path);
    }

    /** The task has declared the path as an output, which answers for the change and for the new folders above it. */
    synchronized void declaredOutput(String path) {
        for (String each = path; effects.remove(each) != null; ) each = SlashPath.parent(each);
    }

    /** Returns why the programs' work cannot be repeated from the record, or null if it can. */
    synchronized @Nullable String effect() {
        for (String reason : effects.values()) if (!reason.isEmpty()) return reason;
        return effects.isEmpty() ? null : "a program keeps state of its own";
    }

    synchronized void warnOfGaps() {
        if (declares) return;
        gaps.forEach((program, gap) -> host.warn("kpipe cannot see all that '" + program + "' reads and writes (" + gap
                + "), so it may skip the task wrongly; name those files with inputs(...) and outputs(...)"));
    }
}
