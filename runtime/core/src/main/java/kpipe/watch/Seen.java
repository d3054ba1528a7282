package kpipe.watch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.file.Access;
import kpipe.file.Disk;
import kpipe.file.Ledger;
import kpipe.file.Scratch;
import kpipe.file.Stat;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** The files that a run has looked at, each as it first found it, and what the run itself has made of them since. */
@Internal
public final class Seen implements Ledger {
    /** Stands for a file that a tool read while it was being written. It equals no real state. */
    private static final Stat UNSURE = new Stat(Stat.Kind.FILE, -1, 0, 0, 0, 0);

    private static final int MOST_LINKS = 40;

    private final Disk disk;

    /** For each query, and each path that was read by name, the files that it found. */
    private final Map<Object, Map<String, Stat>> answers = new ConcurrentHashMap<>();

    private final Map<String, Optional<Stat>> own = new ConcurrentHashMap<>();
    private final Set<String> folders = ConcurrentHashMap.newKeySet();
    private final boolean learns;
    private volatile boolean ranProgram;
    private boolean stale;

    public Seen(String root) {
        this(root, true);
    }

    /** Unless it learns, it keeps to the queries that it is asked. */
    Seen(String root, boolean learns) {
        this.disk = new Disk(root, root, new Scratch(root), new Disk.Unheard(), "a watcher only looks");
        this.learns = learns;
    }

    @Override
    public void note(Access access) {

        if (access instanceof Access.Output output) wrote(output.path(), output.untouched());
        else if (access instanceof Access.Owned owned) wrote(owned.path(), owned.stat());
        else if (access instanceof Access.Removed removed) own.put(removed.path(), Optional.empty());
        else if (access == Access.Mark.PROGRAM_ENDED) ranProgram = true;
        else if (learns && access instanceof Access.Listed listed) listed(listed);
        else if (learns && access instanceof Access.Read read) read(read);
    }

    /** Watches a file that is about to be read. */
    public void add(String path) {
        read(new Access.Read(path, stat(path), 0, false));
    }

    /** Takes over the questions of an earlier run that this one did not get to. */
    public void inherit(Seen earlier) {
        earlier.answers.forEach(answers::putIfAbsent);
    }

    /** Whether any of its files has been found changed. */
    public boolean isStale() {
        return stale;
    }

    /** Watches what a query selects, and returns what it selects now. */
    public Map<String, Stat> ask(Access.Query query) {
        Access.Listed listed = disk.list(query).listed();
        listed(listed);
        return listed.files();
    }

    Set<String> folders() {
        return folders;
    }

    boolean ranProgram() {
        return ranProgram;
    }

    /** What one run has written is no change for another reader of the same round either. */
    void share(Seen other) {
        if (!other.equals(this)) other.own.forEach(own::putIfAbsent);
    }

    /** Asks every question again, and adds what differs to the changes, by absolute path. */
    void refresh(Map<String, Change.Kind> changes) {
        folders.clear();
        for (Map.Entry<Object, Map<String, Stat>> answer : answers.entrySet()) {
            Map<String, Stat> then = answer.getValue();
            Map<String, Stat> now = answer(answer.getKey(), then);
            now.forEach((path, stat) -> {
                Stat old = then.get(path);
                if (old == null || (!stat.isFolder() && !isSame(old, stat)))
                    changed(path, old == null ? Change.Kind.ADDED : Change.Kind.CHANGED, stat, changes);
            });
            for (String path : then.keySet())
                if (!now.containsKey(path)) changed(path, Change.Kind.REMOVED, null, changes);
            answer.setValue(now);
        }
        own.clear();
    }

    /** Looks at one file alone. Returns false if no answer holds it, or it is gone or a folder. */
    boolean refresh(String path, Map<String, Change.Kind> changes) {
        Stat now = stat(path);
        boolean known = false;
        for (Map.Entry<Object, Map<String, Stat>> answer : answers.entrySet()) {
            Stat then = answer.getValue().get(path);
            if (then == null || now == null || !now.isFile() || !then.isFile()) continue;
            known = true;
            if (isSame(then, now)) continue;
            changed(path, Change.Kind.CHANGED, now, changes);
            Map<String, Stat> files = new HashMap<>(answer.getValue());
            files.put(path, now);
            answer.setValue(files);
        }
        return known;
    }

    boolean holds(String path) {
        return folders.contains(path) || answers.values().stream().anyMatch(files -> files.containsKey(path));
    }

    private void changed(String path, Change.Kind kind, @Nullable Stat now, Map<String, Change.Kind> changes) {
        if (Optional.ofNullable(now).equals(own.get(path))) return;
        changes.merge(path, kind, (first, second) -> second == Change.Kind.CHANGED ? first : second);
        stale = true;
    }

    private Map<String, Stat> answer(Object question, Map<String, Stat> last) {
        if (question instanceof String path) {
            Stat stat = stat(path);
            addFolders(path);
            return stat == null ? Map.of() : Map.of(path, stat);
        }
        Access.Query query = (Access.Query) question;
        try {
            Access.Listed listed = disk.list(query).listed();
            folders.addAll(listed.folders());
            return listed.files();
        } catch (KpipeException unreadable) {
            folders.add(query.dir());
            for (String path : last.keySet()) folders.add(SlashPath.parent(path));
            return Map.of();
        }
    }

    private void listed(Access.Listed listed) {
        answers.putIfAbsent(listed.query(), listed.files());
        folders.addAll(listed.folders());
    }

    private void read(Access.Read read) {
        Stat stat = read.stat();
        boolean unsure = stat != null && read.byTool() && stat.changed() / 1_000_000 >= read.since();
        if (answers.putIfAbsent(read.path(), stat == null ? Map.of() : Map.of(read.path(), unsure ? UNSURE : stat))
                == null) addFolders(read.path());
    }

    private void addFolders(String path) {
        String link = path;
        int hops = 0;
        try {
            do {
                folders.add(SlashPath.parent(link));
                if (!Files.isSymbolicLink(Path.of(link))) return;
                link = SlashPath.resolve(
                        SlashPath.parent(link),
                        Files.readSymbolicLink(Path.of(link)).toString());
            } while (++hops < MOST_LINKS);
        } catch (IOException e) {
            // The link has just gone, which its own folder will tell.
        }
    }

    private void wrote(String path, @Nullable Stat known) {
        own.put(path, Optional.ofNullable(known != null && known.isFile() ? known : stat(path)));
    }

    private @Nullable Stat stat(String path) {
        try {
            return Stat.of(path, true);
        } catch (IOException e) {
            return null;
        }
    }

    /** A record's own comparison is slow until it has been compiled. */
    private static boolean isSame(Stat a, Stat b) {
        return a.changed() == b.changed()
                && a.modified() == b.modified()
                && a.size() == b.size()
                && a.inode() == b.inode();
    }
}
