package kpipe.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import kpipe.message.Failures;
import kpipe.task.UsageException;
import org.jspecify.annotations.Nullable;

/** Carries out {@code kpipe init}, which writes a first script and never replaces one. */
final class Init {
    private static final List<String> GULPFILE_ENDINGS =
            List.of(".js", ".mjs", ".cjs", ".ts", ".mts", ".cts", ".babel.js", ".esm.js");

    private Init() {}

    static int write(Path script, Console console) {
        String gulpfile = gulpfileBeside(script);
        String resource = gulpfile == null ? "starter.kts" : "gulp-starter.kts";
        try (InputStream starter = requireNonNull(Init.class.getResourceAsStream(resource))) {
            String text = new String(starter.readAllBytes(), UTF_8);
            Files.writeString(
                    script,
                    gulpfile == null ? text : text.replace("gulpfile.js", gulpfile),
                    StandardOpenOption.CREATE_NEW);
        } catch (FileAlreadyExistsException e) {
            throw new UsageException(script + " already exists, and was left as it is", null);
        } catch (IOException e) {
            throw Failures.cannot("write", script.toString(), e);
        }
        console.info("Wrote " + console.style().path(Console.fromHome(script))
                + (gulpfile == null ? "; try 'kpipe run'" : ", with the tasks of " + gulpfile + "; try 'kpipe tasks'"));
        return Exit.SUCCESS;
    }

    /** Returns the name as the folder spells it, since a script must also work where case matters. */
    private static @Nullable String gulpfileBeside(Path script) {
        String[] names = requireNonNull(script.getParent()).toFile().list();
        for (String ending : GULPFILE_ENDINGS) {
            for (String name : names == null ? new String[0] : names)
                if (name.equalsIgnoreCase("gulpfile" + ending)) return name;
        }
        return null;
    }
}
