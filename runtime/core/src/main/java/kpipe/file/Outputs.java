package kpipe.file;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * The files of one {@code dest} or {@code symlink}. Each is written beside its place and renamed into it, so a reader
 * or a crash sees the old file or the new, never a part. Safe for several threads, unless it appends.
 */
@Internal
public final class Outputs implements AutoCloseable {
    /** Who writes a path. A second claimant waits on its monitor until the first has written. */
    private static final class Claim {
        final String origin;
        /** Of the contents written; -1 for a link or a write that failed. */
        long byteCount = -1;

        Claim(String origin) {
            this.origin = origin;
        }
    }

    private record Appending(String temporary, PipeFile last, String folder) {}

    private final Disk disk;
    private final DestOptions options;
    private final Staging staging;
    private final Map<String, Claim> claims = new ConcurrentHashMap<>();
    private final Map<String, PipeFile> maps = new ConcurrentHashMap<>();
    private final Map<String, Appending> appending = new LinkedHashMap<>();

    /** The folders known to exist, and for each whether it was made here and so holds nothing older. */
    private final Map<String, Boolean> folders = new ConcurrentHashMap<>();

    /** The mode that the system gives a new file, which spares most files a second call; -1 until it is known. */
    private volatile int newFileMode = -1;

    Outputs(Disk disk, DestOptions options) {
        this.disk = disk;
        this.options = options;
        this.staging = new Staging(disk.scratch());
    }

    /** Whether files must come one at a time and in order, and appear only at {@link #commit}. */
    public boolean appends() {
        return options.append;
    }

    /** Returns the file as it now lies on the disk; null if it waits for {@link #commit} or was written already. */
    public @Nullable PipeFile write(PipeFile file, String dir) {
        if (file.lostMap()) disk.warn(file.origin() + " lost its source map in a step that changed its text");
        if (file.getSourceMap() == null) return put(file.withSourceMap(null), dir, file.getLinkTarget());
        MapFiles.Written parts = MapFiles.attach(file, disk.resolve(dir), options);
        PipeFile map = parts.map() == null ? null : put(parts.map(), parts.mapFolder(), null);
        PipeFile written = put(parts.file(), dir, null);
        if (written != null && map != null) maps.put(written.location(), map.at(file.place()));
        return written;
    }

    /** Makes a link to where the file lies now. */
    public @Nullable PipeFile link(PipeFile file, String dir, boolean relative) {
        String path = target(file, disk.resolve(dir));
        if (disk.stat(file.location(), true) == null) {
            throw new KpipeException(
                    file + " is not on the disk, so no link can lead to it", "write it with dest first");
        }
        try {
            makeFolder(SlashPath.parent(path));
        } catch (IOException e) {
            throw Failures.cannot("write", disk.display(path), e);
        }
        String from = disk.realPath(SlashPath.parent(path));
        String to = SlashPath.child(disk.realPath(SlashPath.parent(file.location())), file.getName());
        if (SlashPath.child(from, SlashPath.name(path)).equals(to)) {
            throw new KpipeException(file + " would be replaced by a link to itself");
        }
        return put(file, dir, relative ? SlashPath.relative(from, to) : file.location());
    }

    /** Puts the appended files in place. Returns the files that were written so far, each with its map, and these. */
    public List<PipeFile> commit(List<PipeFile> soFar) {
        List<PipeFile> written = new ArrayList<>();
        for (PipeFile file : soFar) {
            written.add(file);
            PipeFile map = maps.get(file.location());
            if (map != null) written.add(map);
        }
        for (Map.Entry<String, Appending> each : appending.entrySet()) {
            Appending pending = each.getValue();
            try {
                long size = new File(pending.temporary()).length();
                place(pending.temporary(), each.getKey(), pending.last());
                written.add(
                        noted(landed(pending.last().withSourceMap(null), pending.folder(), each.getKey(), size, null)));
            } catch (IOException e) {
                throw Failures.cannot("write", disk.display(each.getKey()), e);
            }
        }
        return written;
    }

    @Override
    public void close() {
        for (Appending pending : appending.values()) new File(pending.temporary()).delete();
        staging.close();
    }

    private @Nullable PipeFile put(PipeFile file, String dir, @Nullable String linkTarget) {
        String folder = disk.resolve(dir);
        String path = target(file, folder);
        try {
            if (linkTarget == null && file.isDirectory()) {
                makeFolder(path);
                return noted(new PipeFile(file.moved(folder, file.getRelative())));
            }
            if (linkTarget == null && options.append) {
                append(file, folder, path);
                return null;
            }
            Claim claim = new Claim(file.origin());
            Claim first;
            synchronized (claim) {
                first = claims.putIfAbsent(path, claim);
                if (first == null) {
                    PipeFile written = linkTarget == null
                            ? writeFile(file, folder, path)
                            : writeLink(file, folder, path, linkTarget);
                    if (written.hasContents()) claim.byteCount = written.getSize();
                    return written;
                }
            }
            refuseUnlessSame(first, file, path);
            return null;
        } catch (IOException e) {
            throw Failures.cannot("write", disk.display(path), e);
        }
    }

    private String target(PipeFile file, String folder) {
        String path = SlashPath.resolve(folder, file.getRelative());
        String relative = file.getRelative();
        if (SlashPath.isBelow(folder, path) && !relative.startsWith("../")) return path;
        if (relative.equals(".") && file.isDirectory()) return path;
        throw new KpipeException(
                file.origin() + " has the relative path " + relative + ", which leaves " + disk.display(folder),
                "give src a base that holds the file, or rename it to a path inside");
    }

    private void refuseUnlessSame(Claim first, PipeFile file, String path) throws IOException {
        synchronized (first) {
            if (first.origin.equals(file.origin())) {
                if (first.byteCount < 0
                        || disk.contentsOf(path, first.byteCount).sameAs(file.contents())) return;
            }
        }
        List<String> both = new ArrayList<>(List.of(first.origin, file.origin()));
        Collections.sort(both);
        throw new KpipeException(
                "both " + both.get(0) + " and " + both.get(1) + " would be written to " + disk.display(path),
                "give src a base that keeps them apart, such as base = \".\", or rename one");
    }

    private PipeFile writeFile(PipeFile file, String folder, String path) throws IOException {
        Runnable release = disk.claim(path, () -> isThere(path, file.contents()));
        try {
            disk.note(new Access.Writing(path, file.contents()));
            return writeClaimed(file, folder, path);
        } finally {
            release.run();
        }
    }

    private boolean isThere(String path, Contents contents) {
        Stat old = disk.stat(path, false);
        try {
            return old != null && (!options.overwrite || (old.isFile() && holds(path, old, contents)));
        } catch (IOException e) {
            throw Failures.cannot("read", disk.display(path), e);
        }
    }

    private PipeFile writeClaimed(PipeFile file, String folder, String path) throws IOException {
        Contents contents = file.contents();
        boolean fresh = makeFolder(SlashPath.parent(path));

        Stat old = fresh && options.overwrite ? null : disk.stat(path, false);
        if (old != null && old.isFolder()) throw new IOException("a folder is in the way");
        if (!options.overwrite && disk.look(path, System.currentTimeMillis(), false) != null && old != null)
            return landed(file, folder, path, old.size(), null);
        Stat untouched = null;
        OpenFiles.WRITERS.acquire();
        try {
            if (old != null && old.isFile() && holds(path, old, contents)) {
                boolean retimed = options.preserveTimes && old.modified() != file.fields().modified;
                if (old.mode() != modeOf(file) || retimed) disk.note(new Access.Changing(path));
                else untouched = old;
                if (old.mode() != modeOf(file)) Stat.setMode(path, modeOf(file));
                if (retimed) setTime(path, file);
            } else {
                replace(path, file);
            }
        } finally {
            OpenFiles.WRITERS.release();
        }
        noted(landed(file, folder, path, contents), untouched);
        return landed(file, folder, path, contents.size(), contents.digest);
    }

    private PipeFile noted(PipeFile written) {
        return noted(written, null);
    }

    private PipeFile noted(PipeFile written, @Nullable Stat untouched) {
        if (options.preserveTimes) disk.note(Access.Mark.TIME_READ);
        disk.note(new Access.Output(written.location(), written, options.dirMode, options.preserveTimes, untouched));
        return written;
    }

    private boolean holds(String path, Stat old, Contents contents) throws IOException {
        if (old.size() != contents.size()) return false;
        String digest = contents.digest == null ? null : disk.ledger().digest(path, old);
        if (digest != null) return digest.equals(contents.digest);
        return new File(path).canRead() && disk.contentsOf(path, old.size()).sameAs(contents);
    }

    private void replace(String path, PipeFile file) throws IOException {
        String temporary = staging.temporaryFor(path);
        boolean placed = false;
        try {
            try (OutputStream out = create(temporary, modeOf(file))) {
                file.contents().writeTo(out);
            }
            place(temporary, path, file);
            placed = true;
        } finally {
            if (!placed) new File(temporary).delete();
        }
    }

    private void append(PipeFile file, String folder, String path) throws IOException {
        Appending pending = appending.get(path);
        if (pending == null) makeFolder(SlashPath.parent(path));
        Stat old = pending == null ? disk.look(path, System.currentTimeMillis(), false) : null;
        if (old != null && !options.overwrite) return;
        String temporary = pending != null ? pending.temporary() : staging.temporaryFor(path);
        appending.put(path, new Appending(temporary, file, folder));
        try (OutputStream out =
                pending != null ? new FileOutputStream(temporary, true) : create(temporary, modeOf(file))) {
            if (old != null) disk.read(path).writeTo(out);
            file.contents().writeTo(out);
        }
    }

    private PipeFile writeLink(PipeFile file, String folder, String path, String target) throws IOException {
        makeFolder(SlashPath.parent(path));
        Stat old = disk.stat(path, false);
        if (old != null && old.isFolder()) throw new IOException("a folder is in the way");
        boolean same = old != null
                && old.kind() == Stat.Kind.LINK
                && disk.readLink(path).equals(target);
        if (old == null || (options.overwrite && !same)) {
            String temporary = staging.temporaryFor(path);
            Files.createSymbolicLink(Path.of(temporary), Path.of(target));
            try {
                disk.rename(temporary, path);
            } finally {
                new File(temporary).delete();
            }
        }
        PipeFile link = new PipeFile(file.moved(folder, file.getRelative())).asLinkOrFolder(target);
        return old == null || options.overwrite ? noted(link) : link;
    }

    /** Sets the mode before any byte is written, so that a private file is never readable. */
    private OutputStream create(String temporary, int mode) throws IOException {
        OutputStream out = new FileOutputStream(temporary);
        try {
            if (newFileMode < 0)
                newFileMode = requireNonNull(Stat.of(temporary, false)).mode();
            if (mode != newFileMode) Stat.setMode(temporary, mode);
            return out;
        } catch (IOException e) {
            out.close();
            throw e;
        }
    }

    private void place(String temporary, String path, PipeFile file) throws IOException {
        if (options.preserveTimes) setTime(temporary, file);
        disk.rename(temporary, path);
    }

    private static void setTime(String path, PipeFile file) throws IOException {
        Files.setLastModifiedTime(Path.of(path), FileTime.from(file.getModified()));
    }

    private int modeOf(PipeFile file) {
        return options.mode != null ? options.mode : file.getMode() | Modes.OWNER_WRITES;
    }

    /** Reads from the output from now on, so that the written bytes need not stay in memory. */
    private PipeFile landed(PipeFile file, String folder, String path, long size, @Nullable String digest) {
        return landed(file, folder, path, new DiskContents(disk.expect(path, size), digest));
    }

    private PipeFile landed(PipeFile file, String folder, String path, Contents contents) {
        Draft draft = file.moved(folder, file.getRelative(), path);
        draft.mode = modeOf(file);
        draft.contents = contents;
        return new PipeFile(draft);
    }

    /** Returns whether the folder is new. */
    private boolean makeFolder(String folder) throws IOException {
        Boolean known = folders.get(folder);
        if (known != null) return known;
        File file = new File(folder);
        boolean made = false;
        if (!file.isDirectory()) {
            if (!folder.equals("/")) makeFolder(SlashPath.parent(folder));
            try {
                Files.createDirectory(Path.of(folder));
                made = true;
                disk.note(new Access.MadeFolder(folder));
                if (options.dirMode != null) Stat.setMode(folder, options.dirMode);
            } catch (FileAlreadyExistsException e) {
                if (!file.isDirectory())
                    throw new IOException("the file " + disk.display(folder) + " is in the way", e);
            }
        }
        if (made) folders.put(folder, true);
        else folders.putIfAbsent(folder, false);
        return made;
    }
}
