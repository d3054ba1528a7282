package kpipe.cache.store;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.BytesIn;
import kpipe.codec.BytesOut;
import kpipe.codec.Texts;
import kpipe.file.Blob;
import kpipe.file.Contents;
import org.jspecify.annotations.Nullable;

/** The contents that one cache entry keeps, by digest. Each run adds one pack file, since small files cost too much. */
@Internal
public final class Blobs implements AutoCloseable {
    private static final int SMALL = 1 << 20;
    private static final int MOST_PACKS = 16;

    private static final class Location extends Lifetime {
        final String pack;
        final long offset;
        final long size;
        final int checksum;

        Location(String pack, long offset, long size, int checksum) {
            this.pack = pack;
            this.offset = offset;
            this.size = size;
            this.checksum = checksum;
        }
    }

    /** That of this run. */
    volatile int generation;

    private final File folder;
    private final long limit;
    private final Map<String, Location> index = new ConcurrentHashMap<>();

    private String pack = "";
    private @Nullable OutputStream out;
    private long written;
    private @Nullable IOException failure;

    /** Past the limit, in bytes, no more is added in one run. */
    Blobs(File folder, long limit) {
        this.folder = folder;
        this.limit = limit;
    }

    public boolean has(String digest) {
        return index.containsKey(digest);
    }

    /** Keeps a blob that is there for the next run too. */
    public void keep(String digest) {
        Location location = index.get(digest);
        if (location != null) location.last = generation;
    }

    /** A failure is told by {@link #writeTo}: the task itself must not suffer from it. */
    public void put(Contents contents) {
        String digest = Blob.of(contents).digest();
        keep(digest);
        if (has(digest)) return;
        // Contents may come from the cache themselves, so they are fetched before the lock is taken.
        byte[] bytes = contents.size() <= SMALL ? Blob.of(contents).array() : null;
        append(digest, bytes == null ? contents : Blob.wrap(bytes), generation, generation);
    }

    /** Null if it is missing or damaged. */
    public @Nullable Blob get(String digest) {
        Location location = index.get(digest);
        if (location == null) return null;
        try {
            flush();
            Blob slice = Blob.slice(new File(folder, location.pack).getPath(), location.offset, location.size);
            Blob contents = location.size <= SMALL ? Blob.wrap(slice.array()) : slice;
            if (copy(contents, OutputStream.nullOutputStream()) == location.checksum) return contents.known(digest);
        } catch (IOException | KpipeException e) {
            // As good as missing.
        }
        index.remove(digest);
        return null;
    }

    void readFrom(BytesIn in, boolean hasLifetimes) throws IOException {
        Map<String, Long> lengths = new HashMap<>();
        for (int left = in.count(); left > 0; left--) {
            String digest = Texts.shared(in.text());
            Location location = new Location(in.text().intern(), in.number(), in.number(), (int) in.number());
            if (hasLifetimes) location.readFrom(in);
            long length = lengths.computeIfAbsent(location.pack, name -> new File(folder, name).length());
            if (location.offset + location.size <= length) index.put(digest, location);
        }
    }

    /** Returns the size of the blobs that only earlier records need. */
    long earlierSize(History history) {
        long size = 0;
        for (Location at : index.values())
            if (at.last != generation && history.needs(at.first, at.last)) size += at.size;
        return size;
    }

    /** Ends the run's pack, and lists the blobs that the kept records need. Packs that are mostly waste are written anew. */
    void writeTo(BytesOut listing, History history) throws IOException {
        index.values().removeIf(at -> !history.needs(at.first, at.last));
        Set<String> packs = packs();
        long waste = 0;
        for (String name : packs) waste += new File(folder, name).length();
        long used = 0;
        for (Location location : index.values()) used += location.size;
        if (packs.size() > MOST_PACKS || waste - used > used + SMALL) repack();
        close();
        if (failure != null) throw failure;
        listing.number(index.size());
        index.forEach((digest, at) -> at.writeTo(listing.text(digest)
                .text(at.pack)
                .number(at.offset)
                .number(at.size)
                .number(Integer.toUnsignedLong(at.checksum))));
    }

    /** Removes the pack of a run that stores nothing. */
    synchronized void discard() {
        if (out == null) return;
        close();
        new File(folder, pack).delete();
    }

    @Override
    public synchronized void close() {
        try {
            if (out != null) out.close();
        } catch (IOException e) {
            failure = e;
        }
        out = null;
    }

    Set<String> packs() {
        Set<String> packs = new HashSet<>();
        for (Location location : index.values()) packs.add(location.pack);
        return packs;
    }

    private void repack() {
        close();
        Map.copyOf(index).forEach((digest, at) -> {
            Contents contents = get(digest);
            index.remove(digest);
            if (contents != null) append(digest, contents, at.first, at.last);
        });
    }

    private synchronized void flush() throws IOException {
        if (out != null) out.flush();
    }

    private synchronized void append(String digest, Contents contents, int first, int last) {
        if (failure != null || has(digest) || (out == null ? 0 : written) + contents.size() > limit) return;
        try {
            if (out == null) {
                Files.createDirectories(folder.toPath());
                pack = Long.toString(
                                java.util.concurrent.ThreadLocalRandom.current().nextLong() >>> 1, 36) + ".pack";
                out = new BufferedOutputStream(new FileOutputStream(new File(folder, pack)), 1 << 16);
                written = 0;
            }
            Location location = new Location(pack, written, contents.size(), copy(contents, out));
            location.first = first;
            location.last = last;
            index.put(digest, location);
            written += contents.size();
        } catch (IOException e) {
            failure = e;
        }
    }

    /** Returns the checksum. */
    private static int copy(Contents contents, OutputStream target) throws IOException {
        CheckedOutputStream checked = new CheckedOutputStream(target, new CRC32());
        contents.writeTo(checked);
        return (int) checked.getChecksum().getValue();
    }
}
