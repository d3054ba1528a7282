package kpipe.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import kpipe.KpipeException;
import kpipe.host.ScriptHost;
import kpipe.task.Option;
import kpipe.task.Pipeline;
import kpipe.task.Project;
import kpipe.task.TaskRef;
import kpipe.task.UsageException;

/**
 * Carries out {@code kpipe completion}. Each shell's script calls {@code kpipe completion -- WORD...} with the words
 * typed so far, and offers the lines that this prints.
 */
final class Completion {
    private static final List<String> SHELLS = List.of("bash", "zsh", "fish");

    private Completion() {}

    static int run(Arguments arguments, ScriptHost host) {
        if (arguments.words.isEmpty() && !arguments.args.isEmpty()) {
            String typed = arguments.args.get(arguments.args.size() - 1);
            for (String word :
                    candidates(arguments.args.subList(0, arguments.args.size() - 1), typed.startsWith("-"), host)) {
                if (word.startsWith(typed)) System.out.println(word);
            }
            return Exit.SUCCESS;
        }
        if (arguments.words.isEmpty() || !SHELLS.contains(arguments.words.get(0)))
            throw new UsageException("'completion' takes bash, zsh or fish", null);
        try (InputStream in =
                Objects.requireNonNull(Completion.class.getResourceAsStream("completion." + arguments.words.get(0)))) {
            in.transferTo(System.out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Exit.SUCCESS;
    }

    /** Returns the words that may come next. If there are none, the shell offers file names. */
    private static Collection<String> candidates(List<String> before, boolean isOption, ScriptHost host) {
        Set<String> words = new LinkedHashSet<>(isOption ? Flag.spellings() : List.of());
        try {
            Arguments line = new Arguments(before, null);
            String last = before.isEmpty() ? "" : before.get(before.size() - 1);
            Flag flag = last.startsWith("--") ? Flag.of(last.substring(2), false) : null;
            if (flag != null && flag.value != null) return List.of();
            if (line.command != null && line.command.takesTasks())
                return ofTasks(load(line, host), last, isOption, words);
            if ((line.command == null || line.command == Command.HELP) && !isOption)
                for (Command command : Command.values()) words.add(command.label());
            if (line.command == Command.COMPLETION) words.addAll(SHELLS);
            if (line.command == Command.CACHE) words.add("clear");
        } catch (KpipeException e) {
            // A half-typed line or a broken script is no reason to print into the user's prompt.
        }
        return words;
    }

    private static Collection<String> ofTasks(Pipeline pipeline, String last, boolean isOption, Set<String> words) {
        for (Option<?> option : Project.of(pipeline).options()) {
            if (last.equals("--" + option.getName()) && !option.isFlag()) return option.getChoices();
            if (isOption) words.add("--" + option.getName());
            if (isOption && option.isFlag()) words.add("--no-" + option.getName());
        }
        if (!isOption) for (TaskRef task : pipeline.tasks()) words.add(task.getName());
        return words;
    }

    private static Pipeline load(Arguments line, ScriptHost host) {
        Path script = Workspace.script(line);
        Pipeline pipeline = Pipeline.create(Objects.requireNonNull(script.getParent()));
        PrintStream out = System.out;
        // The shell would offer whatever the script's body prints, so that output is dropped.
        System.setOut(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8));
        try {
            host.load(script, pipeline, List.of(), file -> {});
        } finally {
            System.setOut(out);
        }
        return pipeline;
    }
}
