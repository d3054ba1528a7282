package kpipe.file;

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
 * one. So once a folder has had many, each thread writes in a tray of its own: a temporary folder inside that one, whose
 * files inherit the same group and access rules.
 */
final class Staging implements AutoCloseable {
    private static final int CROWD = 64;
    private static final int MOST_TRAYS = 16;

    private static final class Folder {
        final AtomicInteger fileCount = new AtomicInteger();
        final AtomicReferenceArray<@Nullable String> trays = new AtomicReferenceArray<>(MOST_TRAYS);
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
        String tray = number > CROWD ? tray(parent, folder) : null;
        return tray == null ? scratch.temporaryIn(parent) : tray + '/' + number;
    }

    @Override
    public void close() {
        for (Folder folder : folders.values()) {
            for (int i = 0; i < MOST_TRAYS; i++) {
                String tray = folder.trays.getAndSet(i, null);
                if (tray != null) Scratch.removeTree(new File(tray));
            }
        }
    }

    /** Null if it cannot be made; writing the file itself will then say why. */
    private @Nullable String tray(String parent, Folder folder) throws IOException {
        int slot = (int) (Thread.currentThread().getId() % MOST_TRAYS);
        String tray = folder.trays.get(slot);
        if (tray != null) return tray;
        File made = new File(scratch.temporaryIn(parent));
        if (made.mkdir() && !folder.trays.compareAndSet(slot, null, made.getPath())) made.delete();
        return folder.trays.get(slot);
    }
}
