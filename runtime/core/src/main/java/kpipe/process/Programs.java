package kpipe.process;

import java.util.List;
import kpipe.KpipeException;
import kpipe.disk.Access;
import kpipe.disk.Ownership;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import kpipe.flow.TaskScope;

/** Runs programs for the current task. Their output goes straight to kpipe's own, and a non-zero exit throws. */
public final class Programs {

    private Programs() {}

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

    private static void run(List<String> argv, ExecOptions options, String shown) {
        Launch launch = new Launch(Context.current(), argv, options);
        Ownership ownership = TaskScope.current().disk().ownership();
        ownership.programStarting();
        Child.ON_TERMINAL.incrementAndGet();
        // What the task has printed must come before what the program prints.
        System.out.flush();
        try (Child child = launch.start(launch.builder().inheritIO())) {
            int code = child.waitFor();
            ownership.programEnded();
            TaskScope.current().disk().note(Access.Mark.PROGRAM_ENDED);
            if (code != 0) throw new KpipeException("'" + shown + "' exited with code " + code);
        } finally {
            Child.ON_TERMINAL.decrementAndGet();
        }
    }
}
