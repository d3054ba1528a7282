package kpipe.file;

import java.io.File;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.NearMatch;
import kpipe.glob.Glob;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** What {@code src} finds: pattern by pattern, each path once, all listed before the first is handed out. */
@Internal
public final class Selection {
    private final Disk disk;
    private final SrcOptions options;
    private final List<Walk.Entry> entries = new ArrayList<>();
    private final List<@Nullable StoredFile> stored = new ArrayList<>();

    private final Access.Listed listed;

    /** Unless its files will be taken, it only lists them. */
    Selection(Disk disk, List<String> patterns, SrcOptions options, boolean taken) {
        long start = System.currentTimeMillis();
        Set<String> folders = new HashSet<>();
        Map<Glob, Boolean> empty = new LinkedHashMap<>();
        this.disk = disk;
        this.options = options;
        List<GlobList.Rule> rules =
                disk.globs(patterns, options.dot, options.ignoreCase).rules();
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < rules.size(); i++) {
            if (rules.get(i).excludes()) continue;
            List<Glob> exclusions = new ArrayList<>();
            for (GlobList.Rule later : rules.subList(i, rules.size()))
                if (later.excludes()) exclusions.add(later.glob());
            Glob glob = rules.get(i).glob();
            Walk walk = new Walk(disk, glob, options, folders);
            List<Walk.Entry> found = walk.run(exclusions);
            if (found.isEmpty() && !options.allowEmpty) empty.put(glob, walk.excludedSome());
            for (Walk.Entry entry : found) if (rules.size() == 1 || seen.add(entry.path())) entries.add(entry);
        }
        Map<String, Stat> files = new LinkedHashMap<>(entries.size() * 2);
        for (Walk.Entry entry : entries) files.put(entry.path(), entry.stat());
        Access.Query query = new Access.Query(disk.root(), patterns, options.dot, options.ignoreCase, options.followLinks, options.directories, options.read);
        listed = new Access.Listed(query, files, folders, start);
        disk.note(listed);
        // Only now, so that a watcher knows what it was that was missing.
        for (Map.Entry<Glob, Boolean> each : empty.entrySet()) reportEmpty(each.getKey(), each.getValue());
        if (!taken) return;
        if (options.since != null) keepNewerThan(FileTime.from(options.since).to(TimeUnit.NANOSECONDS));
        for (Walk.Entry entry : entries) {
            stored.add(options.read && entry.stat().isFile() ? disk.expect(entry.path(), entry.stat().size()) : null);
        }
    }

    public Access.Listed listed() {
        return listed;
    }

    private void keepNewerThan(long time) {
        disk.note(Access.Mark.PARTIAL);
        entries.removeIf(entry -> Math.max(entry.stat().modified(), entry.stat().changed()) < time);
    }

    public int size() {
        return entries.size();
    }

    /** Each file is taken once; the selection keeps none, so loaded contents do not pile up. */
    public PipeFile take(int index) {
        Walk.Entry entry = entries.get(index);
        Stat stat = entry.stat();
        String base = options.base == null ? entry.base() : disk.resolve(options.base);
        Draft draft = new Draft(disk.projectRoot(), base, SlashPath.relative(base, entry.path()));
        draft.kind = stat.kind();
        draft.mode = stat.mode();
        draft.modified = stat.modified();
        draft.charset = options.charset;
        draft.stream = !options.buffer;
        StoredFile file = stored.get(index);
        draft.disk = disk;
        draft.listing = listed;
        if (file != null) draft.contents = new DiskContents(file, disk.ledger().digest(entry.path(), stat));
        else if (stat.isFile()) draft.unreadSize = stat.size();
        else if (stat.kind() == Stat.Kind.LINK) draft.linkTarget = disk.readLink(entry.path());
        return new PipeFile(draft);
    }

    private void reportEmpty(Glob glob, boolean excludedSome) {
        String path = glob.literal();
        Stat stat = path == null ? null : disk.stat(path, true);
        if (path == null) {
            if (!excludedSome) disk.warn("no files match '" + glob.text() + "'");
        } else if (stat == null && !(excludedSome && options.ignoreCase)) {
            String near = nearest(path);
            throw new KpipeException(
                    disk.display(path) + " does not exist",
                    near != null
                            ? "did you mean " + disk.display(near) + "?"
                            : "if it may be missing, pass allowEmpty = true");
        } else if (stat != null && stat.isFolder() && !excludedSome) {
            String all = SlashPath.child(glob.text(), "**");
            throw new KpipeException(disk.display(path) + " is a folder", "select its files with \"" + all + "\"");
        } else if (!excludedSome) {
            disk.warn("no files match '" + glob.text() + "'");
        }
    }

    /** Mends the path name by name. */
    private @Nullable String nearest(String path) {
        if (new File(path).exists()) return path;
        String folder = path.equals("/") ? null : nearest(SlashPath.parent(path));
        String[] names = folder == null ? null : new File(folder).list();
        if (folder == null || names == null) return null;
        Arrays.sort(names);
        String name = NearMatch.of(SlashPath.name(path), Arrays.asList(names));
        return name == null ? null : SlashPath.child(folder, name);
    }
}
