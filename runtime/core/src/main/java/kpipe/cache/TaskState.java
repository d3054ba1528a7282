package kpipe.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import kpipe.BytesIn;
import kpipe.BytesOut;
import kpipe.Sha256;
import kpipe.file.Failures;
import kpipe.glob.SlashPath;
import org.jspecify.annotations.Nullable;

/**
 * What a project keeps about one cached task: the files that are its own, the digests of those it has seen, and the
 * parts of its last key. Each file is named in a journal before it is written, so a killed run leaves none unclaimed.
 */
final class TaskState implements AutoCloseable {
    /** Between the states that an output may have: after a kill, the old or the new. */
    private static final String OR = "\n";

    final Digests digests;
    List<String> keyParts = List.of();

    private final String root;
    private final File file;
    private final File journalFile;
    private final Map<String, String> owned = new ConcurrentHashMap<>(Digests.USUAL_FILES);
    private @Nullable OutputStream journal;
    private volatile boolean changed;

    TaskState(String root, String prefix, long now) {
        this.root = root;
        this.file = new File(prefix + ".state");
        this.journalFile = new File(prefix + ".journal");
        this.digests = new Digests(now);
        Stored.read(file, "state", this::readFrom);
        try {
            String[] fields = new String(Files.readAllBytes(journalFile.toPath()), UTF_8).split("\0", -1);
            for (int i = 0; i + 2 < fields.length; i += 2) add(SlashPath.resolve(root, fields[i]), fields[i + 1]);
            changed = true;
        } catch (IOException e) {
            // The last run ended in good order.
        }
    }

    /** The start of the names of a task's files in the project's state folder. */
    static String prefix(String stateFolder, String task) {
        String plain = task.replaceAll("[^A-Za-z0-9_-]", "_");
        return stateFolder + "/tasks/" + plain.substring(0, Math.min(plain.length(), 40)) + "-"
                + Sha256.of(task).substring(0, 12);
    }

    Set<String> ownedPaths() {
        return owned.keySet();
    }

    boolean owns(String path, String state) {
        String states = owned.get(path);
        return states != null
                && (states.equals(state) || Arrays.asList(states.split(OR)).contains(state));
    }

    /** Says that the path may have this state from now on. */
    void intend(String path, String state) {
        if (owns(path, state)) return;
        add(path, state);
        changed = true;
        try {
            journal().write((SlashPath.relative(root, path) + '\0' + state + '\0').getBytes(UTF_8));
        } catch (IOException e) {
            throw Failures.cannot("write", SlashPath.relative(root, journalFile.getPath()), e);
        }
    }

    void confirm(String path, String state) {
        intend(path, state);
        if (!state.equals(owned.put(path, state))) changed = true;
    }

    void disown(String path) {
        if (owned.remove(path) != null) changed = true;
    }

    /** Saves now, so that a kill cannot bring back what was disowned. */
    void flush() {
        try {
            save(keyParts);
        } catch (IOException e) {
            throw Failures.cannot("write", SlashPath.relative(root, file.getPath()), e);
        }
    }

    void save(List<String> parts) throws IOException {
        if (!changed && !digests.isWorthSaving() && parts.equals(keyParts)) return;
        BytesOut out = Stored.begin("state").texts(parts).number(owned.size());
        owned.forEach((path, state) -> out.text(SlashPath.relative(root, path)).text(state));
        digests.writeTo(out, root);
        Stored.write(file, out);
        close();
        journalFile.delete();
    }

    @Override
    public synchronized void close() throws IOException {
        if (journal != null) journal.close();
        journal = null;
    }

    private synchronized OutputStream journal() throws IOException {
        if (journal != null) return journal;
        // A kill or a full disk may have cut the last line short, and nothing may follow that.
        if (journalFile.exists()) {
            changed = true;
            save(keyParts);
        }
        journal = new FileOutputStream(journalFile);
        return journal;
    }

    private void add(String path, String state) {
        owned.merge(path, state, (old, added) -> old + OR + added);
    }

    private boolean readFrom(BytesIn in) throws IOException {
        keyParts = in.texts();
        for (int left = in.count(); left > 0; left--) owned.put(SlashPath.resolve(root, in.text()), in.text());
        digests.readFrom(in, root);
        return true;
    }
}
