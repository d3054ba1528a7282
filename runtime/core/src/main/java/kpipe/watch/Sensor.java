package kpipe.watch;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystems;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import kpipe.file.Failures;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * Tells where something may have happened in some folders, and no more. What did is for a fresh look at the files to
 * say, so an overflow of events, a rename and a folder made anew all come to the same.
 */
final class Sensor implements AutoCloseable {
    private static final long POLL_MILLIS = 200;
    private static final long LONGEST_STORM_NANOS = 1_000_000_000;

    private final String root;
    private final Consumer<String> warn;
    private @Nullable WatchService service;
    private Set<WatchKey> keys = Set.of();

    Sensor(String root, boolean polling, Consumer<String> warn) {
        this.root = root;
        this.warn = warn;
        // On macOS the JDK itself polls, and only every few seconds.
        if (polling || System.getProperty("os.name").startsWith("Mac")) return;
        try {
            service = FileSystems.getDefault().newWatchService();
        } catch (IOException e) {
            fallBack(e);
        }
    }

    /** Listens to these folders and those above them. Returns whether any is new, so that a look is due. */
    boolean follow(Set<String> folders) {
        WatchService listener = service;
        if (listener == null) return false;
        Set<String> all = new HashSet<>();
        for (String folder : folders) {
            String each = folder;
            while (all.add(each) && (SlashPath.isBelow(root, each) || !new File(each).isDirectory()))
                each = SlashPath.parent(each);
        }
        Set<WatchKey> now = new HashSet<>();
        for (String folder : all) {
            try {
                now.add(Path.of(folder).register(listener, ENTRY_CREATE, ENTRY_DELETE, ENTRY_MODIFY));
            } catch (NoSuchFileException | NotDirectoryException | AccessDeniedException e) {
                // The folder above it will tell when that changes.
            } catch (IOException e) {
                fallBack(e);
                return true;
            }
        }
        for (WatchKey key : keys) if (!now.contains(key)) key.cancel();
        boolean grew = !keys.containsAll(now);
        keys = now;
        return grew;
    }

    /** Waits for a sign, and then until there has been none for a while. Returns their paths; null if any may be meant. */
    @Nullable
    Set<String> await(Duration quiet) throws InterruptedException {
        WatchService listener = service;
        if (listener == null) {
            Thread.sleep(Math.max(POLL_MILLIS, quiet.toMillis()));
            return null;
        }
        Set<String> paths = new HashSet<>();
        boolean complete = true;
        WatchKey key = listener.take();
        long start = System.nanoTime();
        do {
            for (java.nio.file.WatchEvent<?> event : key.pollEvents()) {
                if (event.context() instanceof Path name)
                    paths.add(SlashPath.of(((Path) key.watchable()).resolve(name)));
                else complete = false;
            }
            complete &= key.reset();
        } while (System.nanoTime() - start < LONGEST_STORM_NANOS + quiet.toNanos()
                && (key = listener.poll(quiet.toNanos(), TimeUnit.NANOSECONDS)) != null);
        return complete ? paths : null;
    }

    /** Forgets the signs so far, before a look that covers them. */
    void clear() {
        WatchService listener = service;
        for (int left = keys.size(); listener != null && left > 0; left--) {
            WatchKey key = listener.poll();
            if (key == null) return;
            key.pollEvents();
            key.reset();
        }
    }

    @Override
    public void close() {
        try {
            if (service != null) service.close();
        } catch (IOException e) {
            // It watches no more either way.
        }
        service = null;
    }

    private void fallBack(IOException refusal) {
        close();
        warn.accept("polling for changes, since the system refuses more watches: " + Failures.reason(refusal));
    }
}
