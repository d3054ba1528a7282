package kpipe.cache.snapshot;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.cache.store.Entry;
import kpipe.cache.store.Stored;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.disk.Disk;
import kpipe.disk.Ownership;
import kpipe.disk.Role;
import kpipe.flow.SideBySide;
import org.jspecify.annotations.Nullable;

/**
 * A task's record as it was last found to hold, with each listing, trace and output turned into the sizes and times of
 * its files. While those and the task's claims are the same, a replay would find nothing to do.
 */
@Internal
public final class Snapshot {
    private static final String KIND = "snapshot";

    /** A line of the record that is repeated as it is, or a table of {@link Row}s in blocks that threads can share out. */
    public record Part(List<Entry> lines, List<byte[]> blocks) {}

    private final String identity;
    private final byte[] digests;
    private final List<Part> parts;
    private String journal = "";
    private long claims;

    /**
     * Makes a snapshot that has yet to be written.
     *
     * @param identity differs wherever the same record would stand for other files
     * @param digests those of the files that its lines read
     */
    public Snapshot(String identity, byte[] digests, List<Part> parts) {
        this.identity = identity;
        this.digests = digests;
        this.parts = parts;
    }

    /** Returns null unless the file holds a snapshot of this identity. */
    public static @Nullable Snapshot read(File file, String identity) {
        Snapshot snapshot = Stored.read(file, KIND, Snapshot::read);
        return snapshot != null && snapshot.identity.equals(identity) ? snapshot : null;
    }

    public BytesIn digests() {
        return new BytesIn(digests);
    }

    public void write(File file, Ownership ownership) throws IOException {
        journal = ownership.summary().journalStamp();
        claims = ownership.summary().checksum(paths());
        writeAsItIs(file);
    }

    /** Goes through its parts in order, and notes each output as this run's. The test repeats a line. */
    public boolean holds(Predicate<Entry> test, Disk disk, int jobs) {
        AtomicBoolean holds = new AtomicBoolean(true);
        for (Part part : parts) {
            for (Entry line : part.lines()) if (!test.test(line)) return false;
            SideBySide.forEach(part.blocks(), jobs, block -> {
                if (holds.get() && !holds(block, disk)) holds.set(false);
            });
            if (!holds.get()) return false;
        }
        return true;
    }

    /** The claims are read only if some task has changed one. If it was none of these, the snapshot is written again. */
    public boolean hasSameClaims(File file, Ownership ownership) throws IOException {
        String now = ownership.summary().journalStamp();
        if (now.equals(journal)) return true;
        if (ownership.summary().checksum(paths()) != claims) return false;
        journal = now;
        writeAsItIs(file);
        return true;
    }

    private static boolean holds(byte[] block, Disk disk) {
        try {
            for (BytesIn in = new BytesIn(block); in.hasMore(); ) if (!holds(in, disk)) return false;
            return true;
        } catch (IOException | KpipeException e) {
            return false;
        }
    }

    private static boolean holds(BytesIn in, Disk disk) throws IOException {
        Row row = Row.read(in);
        String path = in.text();
        if (row != Row.OUTPUT && row != Row.PROGRAM_OUTPUT) return row.holds(path, in);
        long[] expected = Row.numbersOf(in);
        BooleanSupplier isThere = () -> Row.matches(disk.stat(path, false), expected);
        if (!isThere.getAsBoolean()) return false;
        disk.claim(path, isThere).run();
        return disk.ownership().keepUnchanged(path, row == Row.OUTPUT ? Role.OUTPUT : Role.PROGRAM);
    }

    private List<String> paths() throws IOException {
        List<String> paths = new ArrayList<>();
        for (Part part : parts) {
            for (byte[] block : part.blocks()) {
                for (BytesIn in = new BytesIn(block); in.hasMore(); ) {
                    Row row = Row.read(in);
                    String path = in.text();
                    if (row == Row.SAME) paths.add(path);
                    row.skip(in);
                }
            }
        }
        return paths;
    }

    private void writeAsItIs(File file) throws IOException {
        BytesOut out = Stored.begin(KIND).text(identity).bytes(digests).number(parts.size());
        for (Part part : parts) {
            Entry.write(part.lines(), out).number(part.blocks().size());
            part.blocks().forEach(out::bytes);
        }
        Stored.write(file, out.text(journal).number(claims));
    }

    private static Snapshot read(BytesIn in) throws IOException {
        Snapshot snapshot = new Snapshot(in.text(), in.bytes(), new ArrayList<>());
        for (int left = in.count(); left > 0; left--) {
            Part part = new Part(Entry.read(in), new ArrayList<>());
            for (int blocks = in.count(); blocks > 0; blocks--) part.blocks().add(in.bytes());
            snapshot.parts.add(part);
        }
        snapshot.journal = in.text();
        snapshot.claims = in.number();
        return snapshot;
    }
}
