package kpipe.disk;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** The files that one task has read, found by where they really lie, whichever links led to them. */
final class ReadFiles {
    /**
     * One look at a file.
     *
     * @param path as the task spelled it
     * @param stat null for a read from before the task began
     * @param moment orders it among the run's writes
     */
    record Read(String path, @Nullable Stat stat, long moment, Access.@Nullable Listed listing) {}

    private record Listing(Access.Listed listed, long moment) {}

    /** A folder of a listing, as that spelled it. */
    private record Folder(String path, Listing listing) {}

    /** Up to this size, a listing is kept file by file, so that many of one folder do not slow each look-up. */
    private static final int SMALL = 16;

    private static final long SECOND = 1_000_000_000;

    private final RealPaths paths;
    private final List<Listing> listings = new ArrayList<>();
    /** Most tasks never write where they read, so these are sorted in only when someone asks. */
    private final List<Read> unsorted = new ArrayList<>();

    private int sortedListingCount;
    private final Map<String, List<Folder>> folders = new HashMap<>();
    private final Map<String, List<Read>> files = new HashMap<>();
    /** Of the files whose times are too coarse to tell a save that follows at once. */
    private final Map<String, String> digests = new HashMap<>();

    ReadFiles(RealPaths paths) {
        this.paths = paths;
    }

    synchronized void add(Access.Listed listed, long moment) {
        boolean small = listed.files().size() <= SMALL;
        if (!small) listings.add(new Listing(listed, moment));
        for (Map.Entry<String, Stat> file : listed.files().entrySet()) {
            if (small) unsorted.add(new Read(file.getKey(), file.getValue(), moment, listed));
            if (listed.query().contents()) hashIfCoarse(file.getKey(), file.getValue());
        }
        if (!small)
            for (String link : listed.links())
                unsorted.add(new Read(link, listed.files().get(link), moment, listed));
    }

    synchronized void add(String path, @Nullable Stat stat, long moment) {
        unsorted.add(new Read(path, stat, moment, null));
        if (stat != null) hashIfCoarse(path, stat);
    }

    /** For a file whose path has no link in it. */
    synchronized void addReal(String realPath, Stat stat, long moment) {
        files.computeIfAbsent(realPath, unused -> new ArrayList<>()).add(new Read(realPath, stat, moment, null));
    }

    /** Each read of the file that really lies at this path. */
    synchronized List<Read> of(String realPath) {
        sort();
        List<Read> reads = files.getOrDefault(realPath, List.of());
        List<Folder> listed = folders.isEmpty() ? null : folders.get(SlashPath.parent(realPath));
        if (listed == null) return List.copyOf(reads);
        reads = new ArrayList<>(reads);
        for (Folder folder : listed) {
            String path = SlashPath.child(folder.path(), SlashPath.name(realPath));
            Stat stat = folder.listing().listed().files().get(path);
            if (stat != null && !stat.isFolder())
                reads.add(new Read(
                        path, stat, folder.listing().moment(), folder.listing().listed()));
        }
        return reads;
    }

    /** Where all the files really lie. */
    synchronized Set<String> all() {
        sort();
        Set<String> all = new HashSet<>(files.keySet());
        for (Listing listing : listings) {
            for (Map.Entry<String, Stat> file : listing.listed().files().entrySet())
                if (!file.getValue().isFolder()) all.add(paths.ofEntry(file.getKey()));
        }
        return all;
    }

    /** Whether the contents differ from those that were read, where times could not tell. */
    synchronized boolean hasOtherContents(Read read) {
        String digest = digests.get(read.path());
        return digest != null && !digest.equals(FileState.digest(read.path()));
    }

    private void hashIfCoarse(String path, Stat stat) {
        if (!stat.isFile() || stat.modified() % SECOND != 0 || stat.changed() % SECOND != 0) return;
        if (System.currentTimeMillis() - stat.modified() / 1_000_000 < 3000) digests.put(path, FileState.digest(path));
        else digests.remove(path);
    }

    private void sort() {
        for (; sortedListingCount < listings.size(); sortedListingCount++) {
            Listing listing = listings.get(sortedListingCount);
            for (String folder : listing.listed().folders())
                folders.computeIfAbsent(paths.ofFolder(folder), unused -> new ArrayList<>())
                        .add(new Folder(folder, listing));
        }
        for (Read read : unsorted) {
            Stat stat = read.stat();
            if (stat != null && stat.isFolder()) continue;
            String entry = paths.ofEntry(read.path());
            files.computeIfAbsent(entry, unused -> new ArrayList<>()).add(read);
            boolean followed = (stat == null || stat.isFile()) && Files.isSymbolicLink(Path.of(read.path()));
            String target = followed ? RealPaths.ofExisting(read.path()) : null;
            if (target != null)
                files.computeIfAbsent(target, unused -> new ArrayList<>()).add(read);
        }
        unsorted.clear();
    }
}
