package kpipe.disk;

import java.io.File;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * Where outputs are written before they are renamed into place. Making a file locks its folder, and is slower in a large
 * one. So once a folder has had many, each thread writes in a temporary subfolder of its own, whose
 * files inherit the same group and access rules.
 */
final class Staging implements AutoCloseable {
    private static final int CROWD = 64;
    private static final int MOST_SUBFOLDERS = 16;

    private static final class Folder {
        final AtomicInteger fileCount = new AtomicInteger();
        final AtomicReferenceArray<@Nullable String> subfolders = new AtomicReferenceArray<>(MOST_SUBFOLDERS);
    }

    private final Scratch scratch;
    private final Map<String, Folder> folders = new ConcurrentHashMap<>();

    Staging(Scratch scratch) {
        this.scratch = scratch;
    }

    /** A path at which nothing exists yet, for what will be renamed to this output. Its folder must exist. */
    String temporaryFor(String output) throws IOException {
        String parent = SlashPath.parent(output);
        Folder folder = folders.computeIfAbsent(parent, unused -> new Folder());
        int number = folder.fileCount.incrementAndGet();
        String subfolder = number > CROWD ? subfolder(parent, folder) : null;
        return subfolder == null ? scratch.temporaryIn(parent) : subfolder + '/' + number;
    }

    @Override
    public void close() {
        for (Folder folder : folders.values()) {
            for (int i = 0; i < MOST_SUBFOLDERS; i++) {
                String subfolder = folder.subfolders.getAndSet(i, null);
                if (subfolder != null) Scratch.removeTree(new File(subfolder));
            }
        }
    }

    /** Null if it cannot be made; writing the file itself will then say why. */
    private @Nullable String subfolder(String parent, Folder folder) throws IOException {
        int slot = (int) (Thread.currentThread().getId() % MOST_SUBFOLDERS);
        String subfolder = folder.subfolders.get(slot);
        if (subfolder != null) return subfolder;
        File made = new File(scratch.temporaryIn(parent));
        if (made.mkdir() && !folder.subfolders.compareAndSet(slot, null, made.getPath())) made.delete();
        return folder.subfolders.get(slot);
    }
}
