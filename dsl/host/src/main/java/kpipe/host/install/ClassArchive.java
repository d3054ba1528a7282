package kpipe.host.install;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import kpipe.Internal;
import kpipe.disk.Scratch;
import kpipe.process.Child;
import org.jspecify.annotations.Nullable;

/**
 * A class-data archive, which more than halves the start of a JVM. It fits one JVM and one set of jars, so it is made
 * on first use and again whenever either changes. kpipe only starts more slowly without it, so a failure to make it is
 * not reported.
 */
@Internal
public final class ClassArchive {
    private final File file;
    private final File classList;
    private final List<String> classPath;

    private ClassArchive(File file, File classList, List<String> classPath) {
        this.file = file;
        this.classList = classList;
        this.classPath = classPath;
    }

    /** Makes the archive for later runs, unless this JVM already started from it. */
    public static void ensureForRuns(Installation installation) {
        ClassArchive archive = of(installation, "run", installation.ownClassPath());
        boolean inUse = System.getProperty("java.vm.info", "").contains("sharing");
        if (archive != null && !(inUse && Boolean.getBoolean("kpipe.archived"))) archive.ensure(() -> {});
    }

    /**
     * Returns the compiler's archive, or null if the compiler has to start without one. If the archive must be made
     * first, {@code tell} gets a line for the user.
     */
    public static @Nullable File forCompiler(Installation installation, Consumer<String> tell) {
        ClassArchive archive = of(installation, "compiler", installation.compilerClassPath());
        Runnable announce = () ->
                tell.accept("Preparing the compiler, once for this kpipe and JVM; this can take half a minute...");
        return archive != null && archive.ensure(announce) ? archive.file : null;
    }

    private static @Nullable ClassArchive of(Installation installation, String kind, List<String> classPath) {
        String folder = System.getProperty("kpipe.archives");
        File classList = installation.classList(kind);
        if (folder == null || classList == null || !classList.isFile()) return null;
        return new ClassArchive(new File(folder, kind + ".jsa"), classList, classPath);
    }

    /** Returns whether the archive exists. The stamp also records a failed attempt, so that it is not repeated. */
    private boolean ensure(Runnable beforeDump) {
        Path stampFile = Path.of(file + ".stamp");
        try {
            if (isCurrent(stampFile)) return file.isFile();
            Files.createDirectories(file.getParentFile().toPath());
            try (FileChannel lock =
                    FileChannel.open(Path.of(file + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                // Another process is making it, and this one can do without.
                if (lock.tryLock() == null) return false;
                beforeDump.run();
                dump();
                Scratch.publish(stampFile, stamp().getBytes(UTF_8));
            }
            return file.isFile();
        } catch (IOException e) {
            return false;
        }
    }

    private boolean isCurrent(Path stampFile) throws IOException {
        return Files.exists(stampFile) && Arrays.equals(Files.readAllBytes(stampFile), stamp().getBytes(UTF_8));
    }

    private String stamp() {
        List<String> files = new ArrayList<>(classPath);
        files.addAll(List.of(file.getPath(), System.getProperty("java.home") + "/lib/modules"));
        return System.getProperty("java.vm.version") + "\n" + Installation.stamp(files);
    }

    private void dump() throws IOException {
        File temporary = new File(file + ".new");
        temporary.delete();
        file.delete();
        ProcessBuilder builder = new ProcessBuilder(
                Installation.java(),
                "-Xshare:dump",
                "-XX:SharedClassListFile=" + classList,
                "-XX:SharedArchiveFile=" + temporary,
                "-cp",
                String.join(File.pathSeparator, classPath));
        builder.redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        try (Child child = new Child(builder.start())) {
            int code = child.waitFor();
            if (code == 0) Files.move(temporary.toPath(), file.toPath(), StandardCopyOption.ATOMIC_MOVE);
            else if (code > 128) throw new IOException("stopped by a signal, so worth another try");
        } finally {
            temporary.delete();
        }
    }
}
