package kpipe.benchmark;

import java.util.List;
import java.util.UUID;

/** What is compared. The tasks themselves are in the benchmark's pipeline.kts and gulpfile.js. */
final class Jobs {
    private Jobs() {}

    static List<Job> all(Bench bench) {
        Job.Action bothPrinted = () -> bench.checkPrinted("hello");
        return List.of(
                new Job(
                        "print",
                        "a task that only prints",
                        "gulp",
                        0.75,
                        () -> bench.kpipe("run", "print"),
                        () -> bench.gulp("print"),
                        bothPrinted),
                new Job(
                        "edit",
                        "the same, after an edit",
                        "gulp",
                        8,
                        () -> editAndPrint(bench),
                        () -> bench.gulp("print"),
                        bothPrinted),
                fresh(bench, "copy", "copy", "gulp", 0.20),
                fresh(bench, "replace", "replace a string", "gulp-replace", 0.25),
                fresh(bench, "gzip", "gzip", "gulp-gzip", 0.25));
    }

    /** The same task in both tools, into an empty folder. */
    private static Job fresh(Bench bench, String task, String title, String peerName, double target) {
        return new Job(
                task,
                title,
                peerName,
                target,
                () -> bench.without("out/kpipe").kpipe("run", task),
                () -> bench.without("out/gulp").gulp(task),
                bench::checkOutputs);
    }

    private static double editAndPrint(Bench bench) throws Exception {
        bench.append("small.kts", "// " + UUID.randomUUID() + "\n");
        return bench.kpipe("-f", "small.kts", "run", "print");
    }
}
