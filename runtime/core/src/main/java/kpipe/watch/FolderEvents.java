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
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import kpipe.disk.Spelling;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * Listens to folders, and reports the paths at which something may have happened. The caller looks at the files to
 * learn what did, so an overflow of events, a rename and a folder made anew need no handling of their own.
 */
final class FolderEvents implements AutoCloseable {
    private static final long POLL_MILLIS = 200;
    private static final long LONGEST_BURST_NANOS = 1_000_000_000;

    private final String root;
    private final Consumer<String> warn;
    private @Nullable WatchService service;
    /** A folder has one key, however many links lead to it. */
    private Map<WatchKey, List<String>> keys = Map.of();
    /** Holds the folders that are listened to and all that lie above them, with their case folded. */
    private Set<String> ancestors = Set.of();

    FolderEvents(String root, boolean polling, Consumer<String> warn) {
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

    /**
     * Listens to these folders and those above them. It returns whether any is new, in which case the caller must scan
     * again.
     */
    boolean follow(Set<String> folders) {
        WatchService listener = service;
        if (listener == null) return false;
        Set<String> all = new HashSet<>();
        for (String folder : folders) {
            String each = folder;
            while (all.add(each) && (SlashPath.isBelow(root, each) || !new File(each).isDirectory()))
                each = SlashPath.parent(each);
        }
        ancestors = new HashSet<>();
        for (String folder : all) {
            String each = folder;
            while (ancestors.add(Spelling.fold(each))) each = SlashPath.parent(each);
        }
        Map<WatchKey, List<String>> now = new HashMap<>();
        for (String folder : all) {
            try {
                WatchKey key = Path.of(folder).register(listener, ENTRY_CREATE, ENTRY_DELETE, ENTRY_MODIFY);
                now.computeIfAbsent(key, unused -> new ArrayList<>()).add(folder);
            } catch (NoSuchFileException | NotDirectoryException | AccessDeniedException e) {
                // The folder above it will tell when that changes.
            } catch (IOException e) {
                fallBack(e);
                return true;
            }
        }
        for (WatchKey key : keys.keySet()) if (!now.containsKey(key)) key.cancel();
        boolean grew = !keys.keySet().containsAll(now.keySet());
        keys = now;
        return grew;
    }

    boolean leadsToFolder(String path) {
        return ancestors.contains(Spelling.fold(path));
    }

    /**
     * Waits for an event that matters, and then until there has been none for the quiet time. It returns the events'
     * paths, or null if any path may have changed.
     */
    @Nullable
    Set<String> await(Duration quiet, Predicate<String> matters) throws InterruptedException {
        WatchService listener = service;
        if (listener == null) {
            Thread.sleep(Math.max(POLL_MILLIS, quiet.toMillis()));
            return null;
        }
        Set<String> paths = new HashSet<>();
        boolean complete = true;
        long start = 0;
        long last = 0;
        for (boolean heard = false; !heard || last - start < LONGEST_BURST_NANOS + quiet.toNanos(); ) {
            WatchKey key = heard
                    ? listener.poll(last + quiet.toNanos() - System.nanoTime(), TimeUnit.NANOSECONDS)
                    : listener.take();
            if (key == null) break;
            boolean isRelevant = false;
            for (WatchEvent<?> event : key.pollEvents()) {
                complete &= event.context() instanceof Path;
                for (String folder : keys.getOrDefault(key, List.of())) {
                    String path = SlashPath.child(folder, String.valueOf(event.context()));
                    if (!leadsToFolder(path) && !matters.test(path)) continue;
                    paths.add(path);
                    isRelevant = true;
                }
            }
            complete &= key.reset();
            if (isRelevant || !complete) last = System.nanoTime();
            else if (heard && System.nanoTime() - last > quiet.toNanos()) break;
            if (!heard) start = last;
            heard |= isRelevant || !complete;
        }
        return complete ? paths : null;
    }

    /** Drops the events so far. Call it before a scan that covers them. */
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
