package kpipe.cache;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import kpipe.cache.store.Entry;
import kpipe.cache.store.Result;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.codec.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * Groups of reads that the steps of many files have in common, such as a tool's own code. A group is recorded, stored
 * and checked once in a run, and each file's result names it by its digest.
 */
final class SharedReads {
    private final Result result;

    private final Map<Object, Optional<String>> digests = new HashMap<>();
    private final Map<String, Boolean> checked = new HashMap<>();

    /** Groups are kept with the results of steps. */
    SharedReads(Result result) {
        this.result = result;
    }

    /** Makes the reads unless that was done for this key, and returns their digest. Both are null if they cannot be repeated. */
    synchronized @Nullable String record(Object key, Supplier<@Nullable Collection<Entry>> reads) {
        if (!digests.containsKey(key))
            digests.put(key, Optional.ofNullable(reads.get()).map(this::keep));
        return digests.getOrDefault(key, Optional.empty()).orElse(null);
    }

    /** Returns whether a group is stored, and its reads pass the test. */
    synchronized boolean hold(String digest, Predicate<List<Entry>> test) {
        Boolean known = checked.get(digest);
        if (known != null) return known;
        byte[] stored = result.step(digest);
        boolean holds;
        try {
            holds = stored != null && test.test(Entry.read(new BytesIn(stored)));
        } catch (IOException damaged) {
            holds = false;
        }
        checked.put(digest, holds);
        if (stored != null && holds) result.keepStep(digest, stored);
        return holds;
    }

    /** Stores a group, and returns its digest. */
    String keep(Collection<Entry> reads) {
        byte[] bytes = Entry.write(reads, new BytesOut()).toArray();
        String digest = Sha256.of(bytes);
        result.keepStep(digest, bytes);
        return digest;
    }
}
