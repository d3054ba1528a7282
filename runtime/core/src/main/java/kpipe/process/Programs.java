package kpipe.process;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.file.Access;
import kpipe.file.Ownership;
import kpipe.flow.Context;
import kpipe.flow.FileStep;

/** Runs programs for the current task. Their output goes straight to kpipe's own, and a non-zero exit throws. */
public final class Programs {
    /** There is one terminal for the whole process. */
    private static final AtomicInteger ON_TERMINAL = new AtomicInteger();

    private Programs() {}

    /** Whether a program is running that writes to kpipe's own streams, unseen by kpipe. */
    @Internal
    public static boolean isAnyOnTerminal() {
        return ON_TERMINAL.get() > 0;
    }

    /** No shell reads the arguments. The program is looked for in {@code node_modules/.bin}, then on PATH. */
    public static void exec(ExecOptions options, String... argv) {
        run(List.of(argv), options, argv.length == 0 ? "" : argv[0]);
    }

    public static void exec(String... argv) {
        exec(ExecOptions.defaults(), argv);
    }

    /** Hands a command line to {@code sh}, or to {@code cmd} on Windows. */
    public static void shell(ExecOptions options, String commandLine) {
        run(
                Launch.WINDOWS ? List.of("cmd", "/c", commandLine) : List.of("sh", "-c", commandLine),
                options,
                commandLine);
    }

    /**
     * A step that sends each file through a program's standard input and output, several at a time. Where an argument
     * holds <code>{in}</code> or <code>{out}</code>, the path of a file takes the place of that stream.
     */
    public static FileStep command(ExecOptions options, String... argv) {
        return new Command(List.of(argv), options).streaming().named("command");
    }

    public static FileStep command(String... argv) {
        return command(ExecOptions.defaults(), argv);
    }

    /** Starts a program whose two output streams the caller reads as one. */
    @Internal
    public static Child start(ExecOptions options, String... argv) {
        Launch launch = new Launch(Context.current(), List.of(argv), options);
        return launch.start(launch.builder().redirectErrorStream(true));
    }

    private static void run(List<String> argv, ExecOptions options, String shown) {
        Launch launch = new Launch(Context.current(), argv, options);
        Ownership ownership = Context.current().disk().ownership();
        ownership.programStarting();
        ON_TERMINAL.incrementAndGet();
        // What the task has printed must come before what the program prints.
        System.out.flush();
        try (Child child = launch.start(launch.builder().inheritIO())) {
            int code = child.waitFor();
            ownership.programEnded();
            Context.current().disk().note(Access.Mark.PROGRAM_ENDED);
            if (code != 0) throw new KpipeException("'" + shown + "' exited with code " + code);
        } finally {
            ON_TERMINAL.decrementAndGet();
        }
    }
}
