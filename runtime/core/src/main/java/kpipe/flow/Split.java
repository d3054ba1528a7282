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
    /** A file that was set aside, with the position of the last chosen file before it, or -1. */
    private record Waiting(long index, long lastChosen, PipeFile file) {}

    final SpillBuffer buffer;
    private final List<Waiting> aside = new ArrayList<>();
    private long count;
    private long lastChosen = -1;
    volatile boolean complete;

    Split(Context context) {
        buffer = context.spillBuffer();
    }

    /** Returns a file that passes, marked with its position. It sets any other aside, and returns null. */
    synchronized @Nullable PipeFile sort(PipeFile file, boolean passes) {
        long index = count++;
        if (passes) {
            lastChosen = index;
            return Place.put(file, new Place(this, index, FileFields.of(file).place));
        }
        aside.add(new Waiting(index, lastChosen, buffer.put(file)));
        return null;
    }

    synchronized boolean rejectedAll() {
        return count > 0 && aside.size() == count;
    }

    synchronized PipeFile firstRejected() {
        return aside.get(0).file();
    }

    /** Returns a waiting file if it lies before one position, or else has no chosen file between another and itself. */
    private synchronized @Nullable PipeFile due(int waiting, long before, long settled) {
        if (waiting >= aside.size()) return null;
        Waiting next = aside.get(waiting);
        return next.index() < before || next.lastChosen() <= settled ? SpillBuffer.take(next.file()) : null;
    }

    /**
     * Joins the files that went on with those set aside. A file with no position waits for the next that has one. The
     * thread that sorts may emit too, so that a file which passes by need not wait for the next chosen one.
     */
    final class Merger implements AutoCloseable {
        private final Emitter<PipeFile> out;
        private final SpillBuffer lateBuffer;
        private final Deque<PipeFile> unplaced = new ArrayDeque<>();
        private int next;
        /** The position of the last chosen file for which nothing more can arrive. */
        private long settled = -1;

        private boolean isOneToOne;
        private boolean closed;
        /** A failure of the next step that the sorting thread met. The steps in between must not swallow it. */
        private @Nullable Throwable failure;

        Merger(Context context, Emitter<PipeFile> out) {
            this.out = out;
            this.lateBuffer = context.spillBuffer();
        }

        /** Promises that each chosen file arrives at most once, and in order. */
        synchronized void expectOneToOne() {
            isOneToOne = true;
        }

        synchronized void add(PipeFile file) {
            long index = Place.indexIn(Split.this, file);
            if (index < 0) {
                unplaced.add(lateBuffer.put(file));
                return;
            }
            release();
            emitUnplaced();
            emitBefore(index);
            out.emit(file);
            if (isOneToOne) settled = index;
            release();
        }

        /** Emits the waiting files that nothing can come before any more. */
        synchronized void release() {
            if (failure != null) throw Coroutines.rethrow(failure);
            try {
                if (!closed) emitBefore(0);
            } catch (Throwable e) {
                failure = e;
                throw e;
            }
        }

        synchronized void end() {
            release();
            emitBefore(Long.MAX_VALUE);
            emitUnplaced();
        }

        @Override
        public synchronized void close() {
            closed = true;
            lateBuffer.close();
        }

        private void emitBefore(long index) {
            for (PipeFile file; (file = due(next, index, settled)) != null; next++) {
                Failures.stopIfCancelled();
                out.emit(file);
            }
        }

        private void emitUnplaced() {
            while (!unplaced.isEmpty()) out.emit(unplaced.removeFirst());
        }
    }
}
