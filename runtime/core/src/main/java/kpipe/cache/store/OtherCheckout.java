package kpipe.cache.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Predicate;
import kpipe.disk.Scratch;
import kpipe.glob.SlashPath;

/** Starts an entry of the cache as a copy of the one that the same task has in another checkout. */
final class OtherCheckout {
    private static final int CHUNK = 1 << 18;

    private OtherCheckout() {}

    /**
     * Returns whether it has copied anything. It does not if a result names the other checkout's folder, since the
     * task would then have written something else here.
     */
    static boolean copy(File from, Result to, Predicate<List<Entry>> fitsHere) {
        History history = Stored.read(new File(from, Result.HISTORY), Result.HISTORY, History::read);
        File[] files = from.listFiles((folder, name) -> name.endsWith(".pack") || name.equals(Result.STEPS));
        if (history == null || files == null) return false;
        try {
            Files.createDirectories(to.folder.toPath());
            String place = placeOf(history.root, to.root);
            for (File file : files) {
                // The copy is what is searched, since the other checkout may be replacing its own.
                if (contains(link(file, new File(to.folder, file.getName())), place))
                    throw new IOException("it names " + place);
            }
            history.root = to.root;
            for (History.Earlier earlier : history.earlier)
                copyRecord(Result.recordOf(from, earlier.generation()), to, fitsHere);
            Stored.write(new File(to.folder, Result.HISTORY), history.toBytes());
            copyRecord(new File(from, Result.RECORD), to, fitsHere);
            to.reopen();
            return true;
        } catch (IOException e) {
            Scratch.removeTree(to.folder);
            return false;
        }
    }

    /** Returns the top folder of the other checkout, which lies above its project in a repository of several. */
    private static String placeOf(String other, String own) {
        String top = other;
        for (String ours = own;
                SlashPath.names(top).size() > 2 && SlashPath.name(top).equals(SlashPath.name(ours));
                ours = SlashPath.parent(ours)) top = SlashPath.parent(top);
        return top;
    }

    private static void copyRecord(File record, Result to, Predicate<List<Entry>> fitsHere) throws IOException {
        Result.Trace trace = Stored.read(record, Result.RECORD, Result.Trace::read);
        if (trace != null && fitsHere.test(trace.entries())) trace.writeTo(new File(to.folder, record.getName()));
    }

    /** No file of an entry is changed once it has been listed, so two entries can share one. */
    private static File link(File file, File link) throws IOException {
        try {
            Files.createLink(link.toPath(), file.toPath());
        } catch (IOException | UnsupportedOperationException noHardLinks) {
            Files.copy(file.toPath(), link.toPath());
        }
        return link;
    }

    private static boolean contains(File file, String text) throws IOException {
        String wanted = new String(text.getBytes(UTF_8), ISO_8859_1);
        try (InputStream in = new FileInputStream(file)) {
            String window = "";
            for (byte[] chunk = in.readNBytes(CHUNK); chunk.length > 0; chunk = in.readNBytes(CHUNK)) {
                window = window.substring(Math.max(0, window.length() - wanted.length()))
                        + new String(chunk, ISO_8859_1);
                if (window.contains(wanted)) return true;
            }
        }
        return false;
    }
}
