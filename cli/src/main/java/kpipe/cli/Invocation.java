package kpipe.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import kpipe.KpipeException;
import kpipe.file.Failures;
import kpipe.host.Installation;
import kpipe.host.LoadedScript;
import kpipe.host.ScriptException;
import kpipe.host.ScriptHost;
import kpipe.task.Pipeline;
import kpipe.task.Run;
import kpipe.task.UsageException;

/** One command line, from its first reading to its exit code. */
final class Invocation {
    static final String SCRIPT = "pipeline.kts";

    private final List<String> line;
    private final Installation installation;
    private final Console console;
    private final Shutdown shutdown;

    Invocation(List<String> line, Installation installation, Console console, Shutdown shutdown) {
        this.line = line;
        this.installation = installation;
        this.console = console;
        this.shutdown = shutdown;
    }

    int execute() {
        try {
            Arguments arguments = new Arguments(line, null);
            console.configure(arguments);
            return dispatch(arguments);
        } catch (RuntimeException e) {
            if (!shutdown.hasBegun()) console.error(e);
            return e instanceof UsageException
                    ? Exit.USAGE
                    : e instanceof ScriptException ? Exit.BAD_SCRIPT : Exit.TASK_FAILED;
        }
    }

    private int dispatch(Arguments arguments) {
        Command command = arguments.command;
        // After a command that takes tasks, even --help may be the option of one.
        boolean mayBeTasks = command != null && command.takesTasks() && !arguments.words.isEmpty();
        if (!mayBeTasks && Help.answers(arguments)) return Exit.SUCCESS;
        if (command == null) {
            System.err.print(Help.text());
            return Exit.USAGE;
        }
        if (!command.takesTasks() && !arguments.words.isEmpty()) {
            throw new UsageException(
                    "'" + command.label() + "' does not take '" + arguments.words.get(0) + "'", "see kpipe --help");
        }
        return switch (command) {
            case RUN -> run(arguments);
            case TASKS -> tasks(arguments);
            case INIT -> Init.write(scriptToWrite(arguments), console);
        };
    }

    private int run(Arguments guess) {
        Path path = findScript(guess);
        LoadedScript script = load(path, guess);
        Pipeline pipeline = script.pipeline();
        Arguments arguments;
        Run run;
        try {
            arguments = new Arguments(line, new TaskClaims(pipeline, guess.words));
            console.configure(arguments);
            if (Help.answers(arguments)) {
                if (arguments.has(Flag.HELP)) System.out.print("\n" + TaskList.plain(pipeline.tasks()));
                return Exit.SUCCESS;
            }
            run = pipeline.prepareEach(Goals.of(script, arguments), arguments.runOptions);
        } catch (KpipeException e) {
            return badPlan(e);
        }
        console.info("Using pipeline " + console.style().path(Console.fromHome(path)));
        if (arguments.has(Flag.DRY_RUN)) {
            System.out.print(TaskList.tree(List.of(run.tree())));
            return Exit.SUCCESS;
        }
        try (Recorders recorders = new Recorders(arguments, workingFolder(arguments))) {
            pipeline.on(recorders);
            shutdown.guard(run);
            return run.execute().isSuccess() ? Exit.SUCCESS : Exit.TASK_FAILED;
        }
    }

    private int tasks(Arguments arguments) {
        Pipeline pipeline = load(findScript(arguments), arguments).pipeline();
        try {
            System.out.print(TaskList.of(pipeline, arguments));
            return Exit.SUCCESS;
        } catch (KpipeException e) {
            return badPlan(e);
        }
    }

    /** A cycle, say, is the script's fault and not the command line's. */
    private int badPlan(KpipeException failure) {
        console.error(failure);
        return failure instanceof UsageException ? Exit.USAGE : Exit.BAD_SCRIPT;
    }

    private LoadedScript load(Path path, Arguments arguments) {
        Pipeline pipeline = Pipeline.create(requireNonNull(path.getParent()));
        console.follow(pipeline);
        try (ScriptHost host = new ScriptHost(installation)) {
            LoadedScript script = host.load(path, pipeline, List.copyOf(arguments.args));
            console.loaded(script);
            return script;
        }
    }

    private static Path workingFolder(Arguments arguments) {
        String given = arguments.value(Flag.CWD);
        Path folder = Path.of(given == null ? "" : given).toAbsolutePath();
        if (!Files.isDirectory(folder)) throw new UsageException("there is no folder " + folder, null);
        try {
            return folder.toRealPath();
        } catch (IOException e) {
            throw new UsageException("cannot enter " + folder + ": " + Failures.reason(e), null);
        }
    }

    private static Path scriptToWrite(Arguments arguments) {
        String file = arguments.value(Flag.FILE);
        return workingFolder(arguments).resolve(file == null ? SCRIPT : file).normalize();
    }

    private static Path findScript(Arguments arguments) {
        Path named = scriptToWrite(arguments);
        if (arguments.has(Flag.FILE)) {
            if (Files.isRegularFile(named)) return named;
            throw new UsageException("there is no script " + named, null);
        }
        for (Path folder = named.getParent(); folder != null; folder = folder.getParent()) {
            if (Files.isRegularFile(folder.resolve(SCRIPT))) return folder.resolve(SCRIPT);
        }
        throw new UsageException(
                "there is no " + SCRIPT + " in " + named.getParent() + " or above it", "start one with 'kpipe init'");
    }
}
