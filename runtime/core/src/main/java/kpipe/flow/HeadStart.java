package kpipe.flow;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.disk.Selection;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;

/**
 * Sends files that were just saved through the per-file steps first, and holds their results until their place in the
 * flow. Someone is waiting for those outputs, which would otherwise queue behind thousands of look-ups in the cache.
 */
final class HeadStart {
    private static final int LONG_QUEUE = 500;
    private static final int MOST_FILES = 16;
    private static final long JUST_NOW_MILLIS = 10_000;
    private static final long ONE_SAVE_MILLIS = 250;

    private HeadStart() {}

    /**
     * Runs the work on a selection. The flow must be sure to run to its end, or a file might be worked on that nobody
     * asked for.
     */
    static void run(Selection selection, Window.Work work, int jobs, boolean streams, Emitter<PipeFile> out) {
        Map<String, Optional<PipeFile>> early = new ConcurrentHashMap<>();
        List<Integer> saved = selection.size() < LONG_QUEUE ? List.of() : lastSave(selection);
        if (!saved.isEmpty() && saved.size() <= MOST_FILES) {
            Window.Work keep = file -> {
                early.put(FileFields.location(file), Optional.ofNullable(work.apply(file)));
                return null;
            };
            new Window(keep, jobs, streams).run(next -> saved.forEach(i -> next.emit(selection.take(i))), out);
        }
        Window.Work rest = file -> {
            Optional<PipeFile> done = early.isEmpty() ? null : early.get(FileFields.location(file));
            return done != null ? done.orElse(null) : work.apply(file);
        };
        new Window(rest, jobs, streams).run(next -> SourceFlow.emit(selection, next), out);
    }

    /**
     * Returns the files that were written last and together, so that a checkout just before a save does not hide the
     * save.
     */
    private static List<Integer> lastSave(Selection selection) {
        long now = System.currentTimeMillis();
        return selection.writtenSince(Math.max(now - JUST_NOW_MILLIS, selection.lastWrite(now) - ONE_SAVE_MILLIS));
    }
}
