package kpipe.cache;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.cache.store.Entry;
import kpipe.disk.FileState;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;

/** What a result from a remote cache may never write or delete. */
final class ProtectedPaths {
    private static final Pattern PROTECTED =
            Pattern.compile("(?is)(.*/)?(\\.(git|hg|svn|bzr|jj|kpipe)|_darcs|git~\\d)[. ]*(/.*)?"
                    + "|(.*/)?(\\.(git|hg)(ignore|attributes|modules|sub)|kpipe\\.lock|[^/]*\\.kts)[. ]*"
                    + "|.*[\\\\:\\p{Cc}\\p{Cf}].*");

    /** The mode, that of new folders, and no time: results that depend on times are not shared. */
    private static final Pattern MODES = Pattern.compile("[0-7]{1,3} [0-7]{0,3} ");

    private final String root;
    private final Set<String> codeFiles;
    private final Set<String> soundFolders = ConcurrentHashMap.newKeySet();

    ProtectedPaths(String root, Set<String> codeFiles) {
        this.root = root;
        this.codeFiles = codeFiles;
    }

    /** Checks all that can be told before anything is touched. */
    void check(List<Entry> entries) {
        for (Entry entry : entries) {
            if (entry.kind() == Entry.Kind.DELETION
                    && (Reads.has(entry, '!') || !SlashPath.isAtOrBelow(root, SlashPath.resolve(root, entry.name())))) {
                throw new KpipeException("it would delete outside the project");
            }
            if (entry.kind() != Entry.Kind.OUTPUT) continue;
            List<String> value = entry.value();
            check(SlashPath.resolve(root, entry.name()));
            if (value.get(0).startsWith(FileState.LINK))
                throw new KpipeException("it would make the link " + entry.name());
            if (!MODES.matcher(value.get(1) + " " + value.get(2) + " " + value.get(3))
                    .matches()) throw new KpipeException("it is damaged");
        }
    }

    /** Returns whether a record that was made in another checkout means the same in this one. */
    boolean allows(List<Entry> entries) {
        try {
            check(entries);
            return true;
        } catch (KpipeException e) {
            return false;
        }
    }

    void check(String path) {
        checkName(root, path);
        String folder = SlashPath.parent(path);
        if (codeFiles.contains(path))
            throw new KpipeException("it names " + SlashPath.relative(root, path) + ", which the script is made of");
        if (soundFolders.contains(folder)) return;
        // A link in the project may lead out of it, or to a protected place.
        checkName(real(root), SlashPath.child(real(folder), "file"));
        soundFolders.add(folder);
    }

    private static void checkName(String root, String path) {
        if (!SlashPath.isBelow(root, path))
            throw new KpipeException("it names " + path + ", which is outside the project");
        String relative = SlashPath.relative(root, path);
        if (PROTECTED.matcher(relative).matches())
            throw new KpipeException("it names " + relative + ", which no cache may touch");
    }

    private static String real(String path) {
        try {
            return SlashPath.of(new File(path).getCanonicalFile().toPath());
        } catch (IOException e) {
            throw Failures.cannot("follow", path, e);
        }
    }
}
