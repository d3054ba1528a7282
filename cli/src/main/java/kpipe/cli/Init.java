package kpipe.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import kpipe.message.Failures;
import kpipe.task.UsageException;

/** Carries out {@code kpipe init}, which writes a first script and never replaces one. */
final class Init {
    private Init() {}

    static int write(Path script, Console console) {
        try (InputStream starter = requireNonNull(Init.class.getResourceAsStream("starter.kts"))) {
            Files.write(script, starter.readAllBytes(), StandardOpenOption.CREATE_NEW);
        } catch (FileAlreadyExistsException e) {
            throw new UsageException(script + " already exists, and was left as it is", null);
        } catch (IOException e) {
            throw Failures.cannot("write", script.toString(), e);
        }
        console.info("Wrote " + console.style().path(Console.fromHome(script)) + "; try 'kpipe run'");
        return Exit.SUCCESS;
    }
}
