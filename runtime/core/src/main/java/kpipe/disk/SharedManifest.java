package kpipe.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Json;
import kpipe.file.AttributeKey;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * A JSON file that maps old paths to new ones, and to which several tasks may write. Each task's output is only its own
 * part, which is also what the cache stores. Writing or restoring a part replaces that task's entries in the file.
 */
@Internal
public final class SharedManifest {
    /** Writes the whole file. */
    interface Writer {
        void write(Blob whole, boolean hasOtherWriters) throws IOException;
    }

    private interface Change {
        void apply(Map<String, Map<String, List<String>>> owners) throws IOException;
    }

    /** The digest of the part. If a later step changes the contents, the file is an ordinary output. */
    private static final AttributeKey<String> PART = AttributeKey.of("kpipe.manifest", String.class);

    /** For each manifest and each of its keys, this file holds the task that wrote the entry and the entry's value. */
    static final String OWNERS = "manifests";

    private SharedManifest() {}

    /** Returns a task's part of a manifest, as a new file at the base of another. */
    public static PipeFile part(PipeFile neighbour, String relative, Map<String, String> entries) {
        Blob json = format(entries);
        return neighbour.sibling(relative, json).withAttribute(PART, json.digest());
    }

    static boolean isPart(PipeFile file) {
        String digest = file.getAttributes().get(PART);
        return digest != null
                && file.hasContents()
                && digest.equals(Blob.of(file).digest());
    }

    /** Puts a part in the place of the task's entries of earlier runs. */
    static void merge(PipeFile part, String path, Ownership task, Writer writer) throws IOException {
        change(task, all -> {
            Map<String, List<String>> owners = all.computeIfAbsent(nameOf(path, task), unused -> new HashMap<>());
            Map<String, String> entries = read(path);
            boolean addsToOwn = task.wrote(path);
            owners.entrySet().removeIf(each -> !each.getValue().get(1).equals(entries.get(each.getKey())));
            entries.entrySet().removeIf(entry -> {
                List<String> known = owners.get(entry.getKey());
                // An entry from an unknown task stays while it is true.
                return known == null ? !isTrue(entry, path) : known.get(0).equals(task.owner) && !addsToOwn;
            });
            owners.keySet().retainAll(entries.keySet());
            strings(parse(Blob.of(part).array())).forEach((key, value) -> {
                entries.put(key, value);
                owners.put(key, List.of(task.owner, value));
            });
            long ownCount = owners.values().stream()
                    .filter(each -> each.get(0).equals(task.owner))
                    .count();
            writer.write(format(entries), ownCount < entries.size());
        });
    }

    /** Removes the entries of a task's files that are gone, from the manifests to which it has not written this time. */
    static void withdraw(Ownership task) {
        try {
            change(task, all -> {
                for (Map.Entry<String, Map<String, List<String>>> each : all.entrySet()) {
                    String path = SlashPath.resolve(task.claims().root(), each.getKey());
                    if (task.wrote(path)) continue;
                    Map<String, String> entries = read(path);
                    boolean changed = entries.entrySet()
                            .removeIf(entry -> List.of(task.owner, entry.getValue())
                                            .equals(each.getValue().get(entry.getKey()))
                                    && !isTrue(entry, path));
                    if (changed) Scratch.publish(Path.of(path), format(entries).array());
                }
            });
        } catch (IOException e) {
            throw Failures.cannot("write", "a manifest", e);
        }
    }

    /** Holds a lock against other threads and processes meanwhile. */
    @SuppressWarnings("unchecked") // Only this method writes the file.
    private static synchronized void change(Ownership task, Change change) throws IOException {
        Path file;
        try {
            file = Path.of(Scratch.stateFolder(task.claims().root()), OWNERS);
        } catch (IOException readOnlyProject) {
            change.apply(new HashMap<>());
            return;
        }
        try (FileChannel lock = FileChannel.open(
                file.resolveSibling(OWNERS + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            Map<String, Map<String, List<String>>> owners = new TreeMap<>();
            if (Files.exists(file) && parse(Files.readAllBytes(file)) instanceof Map<?, ?> stored)
                owners.putAll((Map<String, Map<String, List<String>>>) stored);
            String before = Json.write(owners);
            change.apply(owners);
            String after = Json.write(owners);
            if (!after.equals(before)) Scratch.publish(file, after.getBytes(UTF_8));
        }
    }

    /** Whether an entry names a file that is there. Its path starts at the manifest's folder or at one above. */
    private static boolean isTrue(Map.Entry<String, String> entry, String manifest) {
        if (!entry.getValue().startsWith(entry.getKey().replaceFirst("(?<=[^/])\\.[^/]*$", ""))) return false;
        for (File folder = new File(manifest).getParentFile(); folder != null; folder = folder.getParentFile())
            if (new File(folder, entry.getValue()).isFile()) return true;
        return false;
    }

    private static String nameOf(String path, Ownership task) {
        return SlashPath.relative(task.claims().root(), task.run.paths.ofEntry(path));
    }

    private static Map<String, String> read(String path) throws IOException {
        return strings(new File(path).isFile() ? parse(Files.readAllBytes(Path.of(path))) : null);
    }

    private static Map<String, String> strings(@Nullable Object json) {
        Map<String, String> entries = new TreeMap<>();
        if (json instanceof Map<?, ?> map) {
            map.forEach((key, value) -> {
                if (value instanceof String text) entries.put(Objects.toString(key), text);
            });
        }
        return entries;
    }

    private static @Nullable Object parse(byte[] json) {
        try {
            return Json.parse(new String(json, UTF_8));
        } catch (KpipeException notJson) {
            return null;
        }
    }

    private static Blob format(Map<String, String> entries) {
        StringJoiner json = new StringJoiner(",\n", "{\n", "\n}\n").setEmptyValue("{}\n");
        entries.forEach((before, after) -> json.add("  " + Json.write(before) + ": " + Json.write(after)));
        return Blob.wrap(json.toString().getBytes(UTF_8));
    }
}
