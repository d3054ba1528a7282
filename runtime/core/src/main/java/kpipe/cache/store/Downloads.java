package kpipe.cache.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import kpipe.Internal;
import kpipe.disk.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * Folders of fetched things in the user's cache: modules, jars and tools. Each appears whole or not at all, and comes
 * with a list of its files' sizes and times, so that damage is noticed without reading them.
 */
@Internal
public final class Downloads {
    public interface Filler {
        void fill(Path folder) throws IOException;
    }

    private static final String FILES = "files";
    private static final String STAMP = "stamp";

    private final File root;

    public Downloads(Path cacheFolder) {
        root = cacheFolder.resolve("downloads").toFile();
    }

    /** Whether the command line forbade the network. */
    public static boolean isOffline() {
        return Boolean.getBoolean("kpipe.offline");
    }

    /** Null if it is missing or damaged. */
    public @Nullable Path find(String name) {
        File entry = new File(root, name);
        try (InputStream in = new FileInputStream(new File(entry, STAMP))) {
            return Arrays.equals(in.readAllBytes(), stamp(entry)) ? new File(entry, FILES).toPath() : null;
        } catch (IOException e) {
            return null;
        }
    }

    /** Fills a fresh folder, which then gets the name that the supplier gives. */
    public Path add(Filler filler, Supplier<String> name) throws IOException {
        sweep();
        Path temporary = Scratch.temporaryBeside(new File(root, "new").toPath());
        try {
            filler.fill(Files.createDirectories(temporary.resolve(FILES)));
            Files.write(temporary.resolve(STAMP), stamp(temporary.toFile()));
            File entry = new File(root, name.get());
            if (!temporary.toFile().renameTo(entry) && find(name.get()) == null) {
                Scratch.removeTree(entry);
                if (!temporary.toFile().renameTo(entry) && find(name.get()) == null)
                    throw new IOException(entry + " is in the way");
            }
            return new File(entry, FILES).toPath();
        } finally {
            Scratch.removeTree(temporary.toFile());
        }
    }

    /** Removes what killed runs left. A day is longer than any download takes. */
    private void sweep() {
        File[] entries = root.listFiles();
        for (int i = 0; entries != null && i < entries.length; i++) {
            boolean old = System.currentTimeMillis() - entries[i].lastModified() > TimeUnit.DAYS.toMillis(1);
            if (entries[i].getName().startsWith(".") && old) Scratch.removeTree(entries[i]);
        }
    }

    private static byte[] stamp(File entry) {
        StringBuilder text = new StringBuilder("kpipe download 1\n");
        list(new File(entry, FILES), "", text);
        return text.toString().getBytes(UTF_8);
    }

    private static void list(File file, String path, StringBuilder text) {
        boolean link = Files.isSymbolicLink(file.toPath());
        String[] names = link ? null : file.list();
        // Whole seconds, since a CI service that restores the cache keeps no more.
        if (names == null)
            text.append(path)
                    .append(link ? "" : " " + file.length() + " " + file.lastModified() / 1000)
                    .append('\n');
        else
            for (String name : new TreeSet<>(Arrays.asList(names))) list(new File(file, name), path + "/" + name, text);
    }
}
