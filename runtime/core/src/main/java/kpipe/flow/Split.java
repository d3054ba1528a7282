package kpipe.flow;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.file.Place;
import kpipe.file.SpillBuffer;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/** Holds the files that one run of a filter set aside, each with its position, and puts them back. */
final class Split {
    private record Waiting(long index, PipeFile file) {}

    final SpillBuffer buffer;
    private final List<Waiting> aside = new ArrayList<>();
    private long count;
    volatile boolean complete;

    Split(Context context) {
        buffer = context.spillBuffer();
    }

    /** Returns a file that passes, marked with its position. It sets any other aside, and returns null. */
    synchronized @Nullable PipeFile sort(PipeFile file, boolean passes) {
        long index = count++;
        if (passes) return Place.put(file, new Place(this, index, FileFields.of(file).place));
        aside.add(new Waiting(index, buffer.put(file)));
        return null;
    }

    synchronized boolean rejectedAll() {
        return count > 0 && aside.size() == count;
    }

    synchronized PipeFile firstRejected() {
        return aside.get(0).file();
    }

    private synchronized @Nullable PipeFile before(long index, int waiting) {
        return waiting < aside.size() && aside.get(waiting).index() < index
                ? SpillBuffer.take(aside.get(waiting).file())
                : null;
    }

    /** Joins the files that went on with those set aside. A file with no position waits for the next that has one. */
    final class Merger implements AutoCloseable {
        private final Emitter<PipeFile> out;
        private final SpillBuffer lateBuffer;
        private final Deque<PipeFile> unplaced = new ArrayDeque<>();
        private int next;

        Merger(Context context, Emitter<PipeFile> out) {
            this.out = out;
            this.lateBuffer = context.spillBuffer();
        }

        void add(PipeFile file) {
            long index = Place.indexIn(Split.this, file);
            if (index < 0) {
                unplaced.add(lateBuffer.put(file));
                return;
            }
            emitUnplaced();
            emitBefore(index);
            out.emit(file);
        }

        void end() {
            emitBefore(Long.MAX_VALUE);
            emitUnplaced();
        }

        @Override
        public void close() {
            lateBuffer.close();
        }

        private void emitBefore(long index) {
            for (PipeFile file; (file = before(index, next)) != null; next++) {
                Failures.stopIfCancelled();
                out.emit(file);
            }
        }

        private void emitUnplaced() {
            while (!unplaced.isEmpty()) out.emit(unplaced.removeFirst());
        }
    }
}
