package kpipe.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import kpipe.disk.Access;
import kpipe.disk.Disk;
import kpipe.glob.SlashPath;
import kpipe.message.Failures;
import kpipe.task.UsageException;
import org.jspecify.annotations.Nullable;

/** Finds the folder and the script that a command line selects. */
final class Workspace {
    private static final String SCRIPT = "pipeline.kts";

    private Workspace() {}

    static Path folder(Arguments arguments) {
        String given = arguments.value(Flag.CWD);
        Path folder = Path.of(given == null ? "" : given).toAbsolutePath();
        if (!Files.isDirectory(folder)) throw new UsageException("there is no folder " + folder, null);
        try {
            return folder.toRealPath();
        } catch (IOException e) {
            throw new UsageException("cannot enter " + folder + ": " + Failures.reason(e), null);
        }
    }

    static Path scriptToWrite(Arguments arguments) {
        String file = arguments.value(Flag.FILE);
        return folder(arguments).resolve(file == null ? SCRIPT : file).normalize();
    }

    static Path script(Arguments arguments) {
        Path script = findScript(arguments);
        if (script != null) return script;
        throw new UsageException(
                "there is no " + SCRIPT + " in " + folder(arguments) + " or above it", "start one with 'kpipe init'");
    }

    static @Nullable Path findScript(Arguments arguments) {
        Path named = scriptToWrite(arguments);
        if (arguments.has(Flag.FILE)) {
            if (Files.isRegularFile(named)) return named;
            throw new UsageException("there is no script " + named, null);
        }
        for (Path folder = named.getParent(); folder != null; folder = folder.getParent()) {
            if (Files.isRegularFile(folder.resolve(SCRIPT))) return folder.resolve(SCRIPT);
        }
        return null;
    }

    /** Returns the script's folder, or the working folder for a library of modules that has no script. */
    static Path root(Arguments arguments) {
        Path script = findScript(arguments);
        return script == null ? folder(arguments) : Objects.requireNonNull(script.getParent());
    }

    /** Returns every test script of the project, except those of its dependencies and build output. */
    static List<Path> tests(Path root) {
        String folder = SlashPath.of(root);
        List<String> patterns = List.of("**/*.test.kts", "!**/node_modules", "!**/target");
        Disk disk = Disk.readOnly(folder);
        return disk
                .list(new Access.Query(folder, patterns, false, false, true, false, false))
                .listed()
                .files()
                .keySet()
                .stream()
                .map(Path::of)
                .toList();
    }
}
