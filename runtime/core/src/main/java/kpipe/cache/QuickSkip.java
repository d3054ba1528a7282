package kpipe.cache;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.cache.key.Digests;
import kpipe.cache.key.TaskKey;
import kpipe.cache.snapshot.Snapshot;
import kpipe.cache.snapshot.SnapshotWriter;
import kpipe.cache.store.Entry;
import kpipe.cache.store.Result;
import kpipe.cache.store.ResultCache;
import kpipe.codec.BytesOut;
import kpipe.disk.Access;
import kpipe.disk.AccessRecorder;
import kpipe.disk.Disk;
import kpipe.disk.Scratch;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** Skips a task by its {@link Snapshot}, without reading its record, its state or the claims. */
@Internal
public final class QuickSkip {
    private final CachedTask.Host host;
    private final Disk plain;
    private final TaskKey key;
    private final String prefix;
    private final File file;

    public QuickSkip(CachedTask.Host host, Disk plain, TaskKey key) {
        this.host = host;
        this.plain = plain;
        this.key = key;
        this.prefix = TaskState.prefix(SlashPath.child(plain.projectRoot(), Scratch.STATE_FOLDER), key.task());
        this.file = new File(prefix + ".snapshot");
    }

    /** Returns null if the task's record has to be replayed. */
    public CachedTask.@Nullable Skip attempt(ResultCache cache) {
        if (!isWanted() || !file.exists()) return null;
        try (TaskLock lock = TaskLock.acquire(prefix, key.task(), host)) {
            Snapshot snapshot = Snapshot.read(file, identity());
            Result result = cache.open(key.digest(), plain.projectRoot());
            if (snapshot == null || !result.touch()) return null;
            List<Access.Printed> printed = check(snapshot, new Digests(lock.now()));
            if (printed == null || !snapshot.hasSameClaims(file, plain.ownership())) return null;
            result.confirm();
            return new CachedTask.Skip(0, false, printed);
        } catch (IOException e) {
            return null;
        }
    }

    /** A watch must hear of each read, and so needs the replay. */
    boolean isWanted() {
        return plain.recorder().equals(AccessRecorder.NONE);
    }

    /** Whatever happens instead of a quick skip may change the task's state. The task's lock must be held. */
    void forget() {
        file.delete();
    }

    /** Writes the snapshot of a replay, if it has one. The digests are the task's own, and its lock must be held. */
    void prepare(SnapshotWriter writer, Digests known) throws IOException {
        List<Snapshot.Part> parts = writer.finish();
        if (parts == null) return;
        Digests digests = known.newSubset();
        Reads reads = readsWith(digests);
        for (Snapshot.Part part : parts)
            for (Entry line : part.lines()) if (line.isRead() && !holds(reads, line)) return;
        BytesOut out = new BytesOut();
        digests.writeTo(out, plain.projectRoot());
        new Snapshot(identity(), out.toArray(), parts).write(file, plain.ownership());
    }

    /** Returns what the task's programs printed, or null if something has changed. */
    private @Nullable List<Access.Printed> check(Snapshot snapshot, Digests digests) throws IOException {
        digests.readFrom(snapshot.digests(), plain.projectRoot());
        Reads reads = readsWith(digests);
        List<Access.Printed> printed = new ArrayList<>();
        Predicate<Entry> test = line -> switch (line.kind()) {
            case NEED -> host.need(line.name());
            case PRINTED -> printed.add(reads.printed(line));
            // The same program in another place may bring other files along.
            default -> holds(reads, line) && !digests.hasHashed();
        };
        return snapshot.holds(test, plain, host.jobs()) ? printed : null;
    }

    private Reads readsWith(Digests digests) {
        return new Reads(plain.recordedBy(new Disk.Unheard(), AccessRecorder.NONE), digests);
    }

    /** A trace spells some paths from the home folder, or from a program on PATH. */
    private String identity() {
        return String.join("\0", key.digest(), plain.projectRoot(), System.getenv("PATH"), System.getenv("HOME"));
    }

    private static boolean holds(Reads reads, Entry line) {
        try {
            return reads.holds(line);
        } catch (KpipeException e) {
            return false;
        }
    }
}
