package kpipe.cache;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.BytesIn;
import kpipe.BytesOut;
import kpipe.Sha256;
import kpipe.file.Stat;
import org.jspecify.annotations.Nullable;

/**
 * The digests of files, kept with the size, inode and times that each had. One is trusted later only if the file was
 * last changed before the task began, by the file system's own clock: then no later edit can leave its times the same.
 */
final class Digests {
    private static final long SECOND = 1_000_000_000;

    private record Known(Stat stat, String digest) {}

    private final Map<String, Known> earlier = new HashMap<>();
    private final Map<String, Known> used = new ConcurrentHashMap<>();
    private final long begun;
    private volatile boolean learned;

    Digests(long begun) {
        this.begun = begun;
    }

    String of(String path, Stat stat) {
        Known known = used.get(path);
        if (known != null && isSame(known.stat(), stat)) return known.digest();
        known = earlier.get(path);
        if (known == null || !isSame(known.stat(), stat)) {
            known = new Known(stat, hash(path));
            if (isSettled(stat)) learned = true;
        }
        used.put(path, known);
        return known.digest();
    }

    boolean knows(String path, Stat stat) {
        Known known = used.get(path);
        if (known == null) known = earlier.get(path);
        return known != null && isSame(known.stat(), stat);
    }

    /** Whether a file is still as it was when it had this state. */
    boolean isUnchanged(String path, Stat then, @Nullable Stat now) {
        if (now == null || !isSame(then, now)) return false;
        Known known = used.get(path);
        return isSettled(then) || known == null || known.digest().equals(hash(path));
    }

    boolean isSettled(Stat stat) {
        // A file on another file system may have a coarser clock, or one that does not tell of every change.
        return stat.changed() != 0 && stat.changed() + (stat.changed() % SECOND == 0 ? 2 * SECOND : 0) < begun;
    }

    boolean hasLearned() {
        return learned;
    }

    void writeTo(BytesOut out) {
        List<Map.Entry<String, Known>> settled = new ArrayList<>();
        for (Map.Entry<String, Known> each : used.entrySet()) if (isSettled(each.getValue().stat())) settled.add(each);
        out.number(settled.size());
        for (Map.Entry<String, Known> each : settled) {
            Stat stat = each.getValue().stat();
            out.text(each.getKey()).number(stat.size()).number(stat.modified()).number(stat.changed()).number(stat.inode());
            out.text(each.getValue().digest());
        }
    }

    void readFrom(BytesIn in) throws IOException {
        for (int left = in.count(); left > 0; left--) {
            earlier.put(in.text(), new Known(new Stat(Stat.Kind.FILE, in.number(), 0, in.number(), in.number(), in.number()), in.text()));
        }
    }

    private static boolean isSame(Stat a, Stat b) {
        return a.size() == b.size() && a.modified() == b.modified() && a.changed() == b.changed() && a.inode() == b.inode();
    }

    /** A file that cannot be read gets a digest that matches no other; whoever needs its contents will say why. */
    private static String hash(String path) {
        try (InputStream in = new FileInputStream(path)) {
            return Sha256.of(in);
        } catch (IOException e) {
            return "unreadable " + UUID.randomUUID();
        }
    }
}
