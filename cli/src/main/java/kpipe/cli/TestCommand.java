package kpipe.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import kpipe.KpipeException;
import kpipe.glob.GlobList;
import kpipe.glob.SlashPath;
import kpipe.host.ScriptHost;
import kpipe.host.install.Installation;
import kpipe.host.source.ScriptException;
import kpipe.message.Failures;
import kpipe.process.Child;

/** Carries out {@code kpipe test}. It compiles the scripts here, and runs them in a JVM that has Kotest. */
final class TestCommand {
    private TestCommand() {}

    static int run(Arguments arguments, ScriptHost host, Installation installation, Console console) {
        Path root = Workspace.root(arguments);
        List<Path> scripts = chosen(root, arguments);
        boolean compiles = true;
        for (Path script : scripts) {
            try {
                console.loaded(host.compileTest(script, root));
            } catch (ScriptException e) {
                console.error(e);
                compiles = false;
            }
        }
        host.close();
        if (!compiles) return Exit.BAD_SCRIPT;
        String junit = arguments.value(Flag.JUNIT);
        List<String> command = installation.testCommand();
        command.addAll(List.of(
                "-Dkpipe.test.root=" + root,
                "kpipe.testkit.TestMain",
                junit == null ? "" : Workspace.folder(arguments).resolve(junit).toString()));
        for (Path script : scripts) command.add(script.toString());
        try (Child child = new Child(
                new ProcessBuilder(command).directory(root.toFile()).inheritIO().start())) {
            return child.waitFor() == 0 ? Exit.SUCCESS : Exit.TASK_FAILED;
        } catch (IOException e) {
            throw Failures.cannot("start", "the tests", e);
        }
    }

    /** Returns the test scripts that the command line selects, by a glob or by any part of a path. */
    private static List<Path> chosen(Path root, Arguments arguments) {
        List<Path> all = Workspace.tests(root);
        if (all.isEmpty()) throw new KpipeException("found no tests: there is no *.test.kts file in " + root);
        Set<Path> chosen = new TreeSet<>(arguments.words.isEmpty() ? all : List.of());
        for (String word : arguments.words) {
            GlobList glob = GlobList.onFlow(List.of(word), SlashPath.of(Workspace.folder(arguments)), true, false);
            List<Path> matches = all.stream()
                    .filter(script -> glob.matches(SlashPath.of(script), false)
                            || root.relativize(script).toString().contains(word))
                    .toList();
            if (matches.isEmpty())
                throw new KpipeException("found no tests: no *.test.kts file matches '" + word + "'");
            chosen.addAll(matches);
        }
        return List.copyOf(chosen);
    }
}
