package kpipe.cache;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import kpipe.KpipeException;
import kpipe.cache.store.Entry;
import kpipe.cache.store.RemoteCache;
import kpipe.cache.store.Result;
import kpipe.cache.store.Stored;
import kpipe.codec.BytesOut;
import kpipe.codec.Sha256;
import kpipe.disk.Disk;
import kpipe.disk.FileState;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.flow.Coroutines;
import kpipe.flow.SideBySide;
import kpipe.message.Failures;
import org.jspecify.annotations.Nullable;

/**
 * A task's results in a remote cache. What a task reads is known only once it has run, so the look-up has two steps:
 * under the task's key lie the questions that it last asked, and under the key with their answers lies the result.
 */
final class Sharing {
    private static final String QUESTIONS = "questions";
    private static final int PACK_SIZE = 1 << 20;
    private static final long LARGEST_RECORD = 256 << 20;

    private final RemoteCache remote;
    private final String key;
    private final CachedTask.Host host;
    private final Disk disk;
    private final Result result;

    Sharing(RemoteCache remote, String key, CachedTask.Host host, Disk disk, Result result) {
        this.remote = remote;
        this.key = key;
        this.host = host;
        this.disk = disk;
        this.result = result;
    }

    /** The record that fits the project as it is, with its outputs now among the entry's blobs; null for a miss. */
    Result.@Nullable Trace fetch(Recording recording) {
        List<Entry> questions = attempt(() -> read(download(key), QUESTIONS));
        if (questions == null) return null;
        List<Entry> answered = new ArrayList<>();
        for (Entry question : questions) {
            if (question.kind() == Entry.Kind.NEED && !host.need(question.name())) return null;
            Entry answer = question.isRead() ? attempt(() -> recording.repeat(question)) : question;
            if (answer == null) return null;
            answered.add(answer);
        }
        return attempt(() -> {
            Map<String, Path> files = download(keyWith(answered));
            List<Entry> entries = read(files, Result.RECORD);
            if (entries == null) return null;
            new ProtectedPaths(disk.projectRoot(), host.codeFiles()).check(entries);
            SideBySide.forEach(
                    List.copyOf(files.entrySet()), host.jobs(), file -> unpack(file.getKey(), file.getValue()));
            return new Result.Trace(entries, true);
        });
    }

    boolean isWritable() {
        return remote.isWritable();
    }

    /** Results that another checkout could not use, or would refuse, stay here. */
    void publish(List<Entry> entries) {
        Map<String, Contents> files = new LinkedHashMap<>();
        try {
            new ProtectedPaths(disk.projectRoot(), host.codeFiles()).check(entries);
            if (entries.stream().anyMatch(entry -> entry.kind() == Entry.Kind.TIME))
                throw new KpipeException("it depends on file times");
            pack(entries, files);
        } catch (KpipeException | IOException e) {
            host.explain("is not shared, since " + Failures.describe(e));
            return;
        }
        List<Entry> answered = questions(entries);
        files.put(Result.RECORD, sealed(Result.RECORD, entries));
        remote.put(keyWith(answered), files);
        List<Entry> blank = answered.stream()
                .map(entry -> new Entry(
                        entry.kind(), entry.subject(), entry.value().size() == 1 ? List.of("") : List.<String>of()))
                .toList();
        remote.put(key, Map.of(QUESTIONS, sealed(QUESTIONS, blank)));
    }

    /** The needs that come first, then the reads that depend on no later need and on none of the task's outputs. */
    private static List<Entry> questions(List<Entry> entries) {
        Set<String> outputs = new HashSet<>();
        List<Entry> questions = new ArrayList<>();
        boolean leading = true;
        for (Entry entry : entries) {
            boolean need = entry.kind() == Entry.Kind.NEED;
            if (need && !leading) break;
            leading &= need;
            if (entry.kind() == Entry.Kind.OUTPUT) outputs.add(entry.name());
            else if (need
                    || (entry.isRead()
                            && !outputs.contains(entry.name())
                            && entry.listedPaths().stream().noneMatch(outputs::contains))) questions.add(entry);
        }
        return questions;
    }

    private void pack(List<Entry> entries, Map<String, Contents> files) throws IOException {
        Set<String> digests = new LinkedHashSet<>();
        for (Entry entry : entries)
            if (entry.kind() == Entry.Kind.OUTPUT) digests.add(entry.value().get(0));
        digests.remove(FileState.FOLDER);
        List<byte[]> small = new ArrayList<>();
        long size = 0;
        for (Iterator<String> each = digests.iterator(); each.hasNext(); ) {
            Blob contents = result.blobs().get(each.next());
            if (contents == null) throw new IOException("the local cache has no copy of one of its outputs");
            if (contents.size() > PACK_SIZE) files.put(files.size() + ".blob", contents);
            else small.add(contents.array());
            size += contents.size() > PACK_SIZE ? 0 : contents.size();
            if (small.isEmpty() || (size < PACK_SIZE && each.hasNext())) continue;
            BytesOut pack = Stored.begin("pack").number(small.size());
            small.forEach(pack::bytes);
            files.put(
                    files.size() + ".pack",
                    disk.adopt(Files.write(Path.of(disk.scratch().newPath()), Stored.seal(pack))
                            .toString()));
            small.clear();
            size = 0;
        }
    }

    /** Each blob is filed under the digest that it really has, whatever the server says. */
    private void unpack(String name, Path file) {
        try {
            if (name.endsWith(".blob")) result.blobs().put(disk.adopt(file.toString()));
            if (!name.endsWith(".pack")) return;
            Stored.open(load(file), "pack", in -> {
                for (int left = in.count(); left > 0; left--) result.blobs().put(Blob.wrap(in.bytes()));
                return true;
            });
        } catch (IOException e) {
            throw new KpipeException(Failures.reason(e), null, e);
        }
    }

    private Map<String, Path> download(String name) {
        Map<String, Path> files = remote.get(name, () -> Path.of(disk.scratch().newPath()));
        return files == null ? Map.of() : files;
    }

    private static @Nullable List<Entry> read(Map<String, Path> files, String name) throws IOException {
        Path file = files.get(name);
        if (file == null && !files.isEmpty()) throw new IOException("it has no " + name);
        return file == null ? null : Stored.open(load(file), name, Entry::read);
    }

    private static byte[] load(Path file) throws IOException {
        if (Files.size(file) > Math.min(LARGEST_RECORD, Runtime.getRuntime().maxMemory() / 8))
            throw new IOException("it is too large");
        return Files.readAllBytes(file);
    }

    private static Contents sealed(String kind, List<Entry> entries) {
        return Blob.wrap(Stored.seal(Entry.write(entries, Stored.begin(kind))));
    }

    private String keyWith(List<Entry> answered) {
        return Sha256.of(Entry.write(answered, new BytesOut().text(key)).toArray());
    }

    private <T> @Nullable T attempt(Callable<@Nullable T> step) {
        try {
            return step.call();
        } catch (Exception e) {
            if (Coroutines.isCancelled()) throw Failures.cancelled();
            remote.refuse(e instanceof IOException io ? Failures.reason(io) : Failures.describe(e));
            return null;
        }
    }
}
