package kpipe.disk;

import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import kpipe.Internal;
import kpipe.file.FileFields;
import kpipe.file.FileKind;
import kpipe.file.PipeFile;
import kpipe.file.SrcFields;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** What {@code src} finds: pattern by pattern, each path once, all listed before the first is handed out. */
@Internal
public final class Selection {
    private final Disk disk;
    private final SrcFields options;
    private final Listing listing;
    private final List<Walk.Entry> entries;
    private final List<@Nullable StoredFile> stored = new ArrayList<>();

    Selection(Disk disk, Listing listing, SrcFields options) {
        this.disk = disk;
        this.options = options;
        this.listing = listing;
        if (!options.allowEmpty) listing.reportEmpty(disk);
        entries = options.since == null
                ? listing.entries
                : newerThan(FileTime.from(options.since).to(TimeUnit.NANOSECONDS));
        for (Walk.Entry entry : entries) {
            stored.add(
                    options.read && entry.stat().isFile()
                            ? disk.expect(entry.path(), entry.stat().size())
                            : null);
        }
    }

    public Access.Listed listed() {
        return listing.listed;
    }

    public int size() {
        return entries.size();
    }

    /** The latest of the files' times that is not after this one. */
    public long lastWrite(long millis) {
        long last = 0;
        for (Walk.Entry entry : entries) {
            long written = entry.stat().modified() / 1_000_000;
            if (written <= millis) last = Math.max(last, written);
        }
        return last;
    }

    /** The indexes of the files whose times are at or after this one. */
    public List<Integer> writtenSince(long millis) {
        List<Integer> indexes = new ArrayList<>();
        for (int i = 0; i < entries.size(); i++)
            if (entries.get(i).stat().modified() / 1_000_000 >= millis) indexes.add(i);
        return indexes;
    }

    /** The selection keeps no file that is taken, so loaded contents do not pile up. */
    public PipeFile take(int index) {
        Walk.Entry entry = entries.get(index);
        Stat stat = entry.stat();
        String base = options.base == null ? entry.base() : disk.resolve(options.base);
        FileFields draft =
                new FileFields(disk.projectRoot(), base, SlashPath.relative(base, entry.path()), entry.path());
        draft.kind = stat.kind();
        draft.mode = stat.mode();
        draft.modified = stat.modified();
        draft.charset = options.charset;
        draft.stream = !options.buffer;
        draft.timeObserver = disk;
        draft.listing = listing.listed;
        StoredFile file = stored.get(index);
        if (file != null)
            draft.contents = new DiskContents(file, disk.recorder().digest(entry.path(), stat));
        else if (stat.isFile()) draft.unreadSize = stat.size();
        else if (stat.kind() == FileKind.LINK) draft.linkTarget = disk.readLink(entry.path());
        return draft.toFile();
    }

    private List<Walk.Entry> newerThan(long time) {
        disk.note(Access.Mark.PARTIAL);
        return listing.entries.stream()
                .filter(entry -> Math.max(entry.stat().modified(), entry.stat().changed()) >= time)
                .toList();
    }
}
