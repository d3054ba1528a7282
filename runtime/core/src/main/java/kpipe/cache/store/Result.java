package kpipe.cache.store;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.Internal;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import org.jspecify.annotations.Nullable;

/**
 * One entry of the cache: the last success of a task, under one key and in one project. A run that finds everything
 * up to date reads its record alone.
 */
@Internal
public final class Result {
    /** What a task did, in order. One that came from a remote cache is never trusted with more than it was at first. */
    public record Trace(List<Entry> entries, boolean remote) {
        BytesOut toBytes() {
            return Entry.write(entries, Stored.begin("record").flag(remote));
        }

        static Trace read(BytesIn in) throws IOException {
            boolean remote = in.flag();
            return new Trace(Entry.read(in), remote);
        }
    }

    public static final String RECORD = "record";

    private final File folder;
    private final Blobs blobs;
    private final Map<String, byte[]> steps = new ConcurrentHashMap<>();
    private volatile boolean loaded;

    Result(File folder, long limit) {
        this.folder = folder;
        this.blobs = new Blobs(folder, limit);
    }

    public @Nullable Trace trace() {
        File file = new File(folder, RECORD);
        file.setLastModified(System.currentTimeMillis());
        return Stored.read(file, "record", Trace::read);
    }

    public Blobs blobs() {
        if (!loaded) load();
        return blobs;
    }

    /** Each is given out once, so that it is not held twice. */
    public byte @Nullable [] takeStep(String key) {
        if (!loaded) load();
        return steps.remove(key);
    }

    /** Forgets what is stored, for a run that must trust none of it. */
    public void ignoreStored() {
        loaded = true;
    }

    /** With no trace, the task will run again, but its steps need not. */
    public void store(@Nullable Trace trace, Map<String, byte[]> usedSteps) throws IOException {
        BytesOut out = Stored.begin("steps");
        blobs().writeTo(out);
        out.number(usedSteps.size());
        usedSteps.forEach((key, value) -> out.text(key).bytes(value));
        Stored.write(new File(folder, "steps"), out);
        if (trace != null) Stored.write(new File(folder, RECORD), trace.toBytes());
        else Files.deleteIfExists(new File(folder, RECORD).toPath());
        blobs.sweep();
    }

    public void close() {
        blobs.discard();
    }

    private synchronized void load() {
        if (loaded) return;
        Stored.read(new File(folder, "steps"), "steps", in -> {
            blobs.readFrom(in);
            for (int left = in.count(); left > 0; left--) steps.put(in.text(), in.bytes());
            return true;
        });
        loaded = true;
    }
}
