package kpipe.cli;

import java.util.ArrayList;
import java.util.List;
import kpipe.codec.Json;
import kpipe.task.Event;

/** Collects tasks as spans in Chrome's trace format. Tasks that overlap get rows of their own. */
final class ChromeTrace {
    private final long origin = System.nanoTime();
    private final List<Object> spans = new ArrayList<>();

    /** Holds the time at which each row is free again, in microseconds. */
    private final List<Long> rows = new ArrayList<>();

    void add(Event event) {
        if (!(event instanceof Event.TaskFinished task)) return;
        long end = (System.nanoTime() - origin) / 1000;
        long start = Math.max(0, end - task.duration().toNanos() / 1000);
        int row = 0;
        while (row < rows.size() && rows.get(row) > start) row++;
        if (row == rows.size()) rows.add(end);
        else rows.set(row, end);
        Object details = Json.object("outcome", EventLine.spell(task.outcome()));
        spans.add(Json.object(
                "name",
                task.task(),
                "cat",
                "task",
                "ph",
                "X",
                "ts",
                start,
                "dur",
                end - start,
                "pid",
                1,
                "tid",
                row,
                "args",
                details));
    }

    String json() {
        return Json.write(Json.object("traceEvents", spans, "displayTimeUnit", "ms")) + "\n";
    }
}
