package kpipe.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** What tracing costs, and how quickly a traced task is skipped. The project is the benchmark's folder {@code traced}. */
final class TraceJobs {
    private final Bench bench;

    TraceJobs(Bench bench) {
        this.bench = bench;
    }

    List<Job> all() {
        return List.of(
                traced("tsc", "tsc on lodash-es"),
                traced("gulp", "gulp's gzip task"),
                skipped("tsc", "tsc", "tsc", 1),
                skipped("gulp", "gulp", "gulp's gzip task", 1),
                skipped("gzip", "gulp", "gzip", 0.75));
    }

    /** Both sides start from an empty output folder, and store what the program wrote. */
    private Job traced(String task, String title) {
        String out = "traced/out/" + task;
        Job.Action check = () -> {
            Files.move(bench.path(out), bench.without("out/untraced").path("out/untraced"));
            run(task, "--force");
            bench.without(out);
            run(task);
            expect("kpipe", "restored from the cache");
            Trees.checkEqual(bench.path(out), bench.path("out/untraced"));
        };
        return new Job(
                task + "Traced",
                title + ", traced",
                "kpipe, with trace = false",
                1.1,
                this::prepare,
                () -> {
                    bench.without(out);
                    return run(task, "--force");
                },
                () -> {
                    bench.without(out);
                    return run(task + "Untraced", "--force");
                },
                check);
    }

    private Job skipped(String task, String peerTask, String title, double target) {
        Callable<AutoCloseable> setUp = () -> {
            AutoCloseable end = prepare();
            turbo(peerTask);
            bench.without("traced/out");
            run(task);
            return end;
        };
        Job.Action check = () -> {
            expect("kpipe", "is up to date");
            expect("turbo", "FULL TURBO");
        };
        return new Job(
                task + "Skipped",
                title + ", nothing changed",
                "Turborepo",
                target,
                setUp,
                () -> run(task),
                () -> turbo(peerTask),
                check);
    }

    private AutoCloseable prepare() throws Exception {
        bench.copyInput("traced/input")
                .without("traced/out")
                .without("traced/.kpipe")
                .without("traced/.turbo")
                .without("traced/.git");
        Files.createDirectories(bench.path("out"));
        Files.copy(bench.path("gulpfile.js"), bench.path("traced/gulpfile.js"), StandardCopyOption.REPLACE_EXISTING);
        // Turborepo is at its quickest in a repository, whose index gives it the files' digests.
        Files.writeString(bench.path("traced/.gitignore"), "node_modules\nout\n.turbo\n");
        String commit =
                "git init -q && git add . && git -c user.name=benchmark -c user.email=benchmark@example.com commit -qm input";
        Bench.time(bench.process("git", "sh", "-c", "cd traced && " + commit));
        return () -> {};
    }

    private double run(String task, String... flags) throws Exception {
        List<String> arguments = new ArrayList<>(List.of("-C", "traced", "run", task));
        arguments.addAll(List.of(flags));
        return bench.kpipe(arguments.toArray(new String[0]));
    }

    private double turbo(String task) throws Exception {
        ProcessBuilder turbo =
                bench.process("turbo", "node", "node_modules/turbo/bin/turbo", "run", task, "--no-update-notifier");
        turbo.environment().put("TURBO_TELEMETRY_DISABLED", "1");
        return Bench.time(turbo.directory(bench.path("traced").toFile()));
    }

    private void expect(String tool, String text) throws IOException {
        if (!bench.log(tool).contains(text)) throw new IllegalStateException(bench.log(tool));
    }
}
