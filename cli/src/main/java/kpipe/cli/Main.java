package kpipe.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.List;
import kpipe.host.install.ClassArchives;
import kpipe.host.install.Installation;

/** The {@code kpipe} command. */
public final class Main {
    private Main() {}

    /** Carries out a command line, and ends the process with its exit code. */
    public static void main(String[] args) {
        // Names and messages are UTF-8 whatever the locale says.
        System.setOut(new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8));
        System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
        Console console = new Console(System.err);
        Shutdown shutdown = new Shutdown(console);
        Runtime.getRuntime().addShutdownHook(shutdown);
        Installation installation = Installation.ofThisProcess();
        int code = new Invocation(List.of(args), installation, console, shutdown).execute();
        boolean tidies = args.length > 0 && (args[0].equals("cache") || args[0].equals("stop"));
        if (!shutdown.hasBegun() && !tidies) new ClassArchives(installation).makeInBackground();
        shutdown.exit(code);
    }
}
