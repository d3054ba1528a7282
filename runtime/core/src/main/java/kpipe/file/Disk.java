package kpipe.file;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/** The one door through which a task reads and writes files. Safe for several threads. */
@Internal
public final class Disk {
    /** Hears what the user may want to know. */
    public interface Observer {
        void warn(String message);

        /** A file was made or replaced; the path starts at the project root. */
        void wrote(String path);
    }

    private final String projectRoot;
    private final String root;
    private final Scratch scratch;
    private final Observer observer;
    private final @Nullable String whyReadOnly;

    /** The files whose contents a flow may still ask for, by path. */
    private final Map<String, StoredFile> expected = new ConcurrentHashMap<>();

    /**
     * Opens the door for one task.
     *
     * @param root where paths start: the project root, or a namespace's folder
     * @param whyReadOnly the help for an attempt to change anything; null to allow changes
     */
    public Disk(String projectRoot, String root, Scratch scratch, Observer observer, @Nullable String whyReadOnly) {
        this.projectRoot = projectRoot;
        this.root = root;
        this.scratch = scratch;
        this.observer = observer;
        this.whyReadOnly = whyReadOnly;
    }

    public String projectRoot() {
        return projectRoot;
    }

    public String root() {
        return root;
    }

    public Scratch scratch() {
        return scratch;
    }

    public String resolve(String path) {
        if (path.indexOf('\0') >= 0) throw new KpipeException("a path cannot hold a NUL character");
        return SlashPath.resolve(root, path);
    }

    /** An absolute path as messages spell it. */
    public String display(String path) {
        return SlashPath.isAtOrBelow(projectRoot, path) ? SlashPath.relative(projectRoot, path) : path;
    }

    public Selection select(List<String> patterns, SrcOptions options) {
        return new Selection(this, patterns, options);
    }

    /** The contents of one file. */
    public Contents read(String path) {
        String resolved = resolve(path);
        Stat stat = stat(resolved, true);
        if (stat == null) throw new KpipeException(display(resolved) + " does not exist");
        if (!stat.isFile()) throw new KpipeException(display(resolved) + " is not a file");
        return contentsOf(resolved, stat.size());
    }

    public Outputs outputs(DestOptions options) {
        checkWritable("write files");
        return new Outputs(this, options);
    }

    public void delete(List<String> patterns, DeleteOptions options) {
        checkWritable("delete files");
        new Removal(this, patterns, options).run();
    }

    public Spool spool() {
        return new Spool(this);
    }

    public void checkWritable(String action) {
        if (whyReadOnly != null) throw new KpipeException("cannot " + action + " here", whyReadOnly);
    }

    /** Lets go of what the task's flows found. */
    public void release() {
        expected.clear();
    }

    public @Nullable Stat stat(String path, boolean followLinks) {
        try {
            return Stat.of(path, followLinks);
        } catch (IOException e) {
            throw Failures.cannot("read", display(path), e);
        }
    }

    void warn(String message) {
        observer.warn(message);
    }

    GlobList globs(List<String> patterns, boolean dot, boolean ignoreCase) {
        return GlobList.onDisk(patterns, root, dot, ignoreCase, path -> new File(path).exists());
    }

    /** The names in a folder, in no order; none if there is no such folder. */
    List<String> list(String folder) {
        OpenFiles.READERS.acquire();
        try {
            String[] names = new File(folder).list();
            if (names != null) return Arrays.asList(names);
            // The quick call does not say why it failed.
            Stat stat = Stat.of(folder, true);
            if (stat == null || !stat.isFolder()) return List.of();
            Files.newDirectoryStream(Path.of(folder)).close();
            throw new IOException("it could not be listed");
        } catch (IOException e) {
            throw Failures.cannot("read the folder", display(folder), e);
        } finally {
            OpenFiles.READERS.release();
        }
    }

    String realPath(String path) {
        try {
            return SlashPath.of(Path.of(path).toRealPath());
        } catch (IOException e) {
            throw Failures.cannot("read", display(path), e);
        }
    }

    String readLink(String path) {
        try {
            return Files.readSymbolicLink(Path.of(path)).toString();
        } catch (IOException e) {
            throw Failures.cannot("read", display(path), e);
        }
    }

    /** For contents that are read at once. */
    Contents contentsOf(String path, long size) {
        return new DiskContents(new StoredFile(this, path, size));
    }

    /** For contents that may be read after the task has replaced the file. */
    StoredFile expect(String path, long size) {
        StoredFile file = new StoredFile(this, path, size);
        synchronized (file) {
            file.earlier = expected.put(path, file);
        }
        return file;
    }

    /** Replaces a file in one step. */
    void rename(String temporary, String path) throws IOException {
        setAside(path);
        if (!new File(temporary).renameTo(new File(path))) {
            Files.move(Path.of(temporary), Path.of(path), StandardCopyOption.ATOMIC_MOVE);
        }
        observer.wrote(display(path));
    }

    private void setAside(String path) throws IOException {
        String aside = null;
        for (StoredFile file = expected.remove(path); file != null; file = file.earlier) {
            if (!file.isPending() || !new File(path).isFile()) continue;
            if (aside == null) {
                aside = scratch.newPath();
                Path real = Path.of(path).toRealPath();
                try {
                    Files.createLink(Path.of(aside), real);
                } catch (IOException | UnsupportedOperationException noHardLinks) {
                    Files.copy(real, Path.of(aside));
                }
            }
            file.moveTo(aside);
        }
    }
}
